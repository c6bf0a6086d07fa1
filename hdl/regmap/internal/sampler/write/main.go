// Write puts the sampler's Verilog and C header into the folder that its argument names, for scripts/axi.
package main

import (
	"log"
	"os"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap/internal/sampler"
	"github.com/tourmaline-hdl/tourmaline/internal/output"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: write FOLDER")
	}
	m, layout := sampler.New()
	design, err := hdl.Elaborate(m)
	if err != nil {
		log.Fatal(err)
	}
	files := output.Files{"sampler.h": []byte(layout.CHeader())}
	for _, file := range design.Verilog() {
		files[file.Name] = []byte(file.Text)
	}
	if err := output.Folder(os.Args[1], files, files.Names()); err != nil {
		log.Fatal(err)
	}
}
