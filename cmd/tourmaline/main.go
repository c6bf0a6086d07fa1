// Tourmaline solves travelling-salesman problems in software, on the simulated accelerator or on a board.
// docs/commands.md describes its subcommands.
package main

import "github.com/tourmaline-hdl/tourmaline/internal/cli"

func main() { cli.Main(program()) }

func program() cli.Command {
	return cli.Command{
		Name:    "tourmaline",
		Summary: "Solve travelling-salesman problems in software, on the simulated accelerator or on a board.",
		Details: "'tourmaline help COMMAND' shows a command's flags.",
		Examples: []string{
			"tourmaline random 1000 --out cities.tsp",
			"tourmaline solve cities.tsp --tour cities.tour --plot cities.svg",
			"tourmaline solve cities.tsp --backend verilator",
		},
		Commands: []cli.Command{
			solveCommand(),
			lengthCommand(),
			randomCommand(),
			benchCommand(),
			regressCommand(),
			selftestCommand(),
			virtualBoardCommand(),
		},
	}
}
