package chain

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

type budgetIn struct {
	Task    hdl.Flow[Task]    // its data holds still
	Draws   hdl.Signal        // a kick is drawn
	Retired hdl.Flow[outcome] // a search is over
	Made    hdl.Flow[flip]    // never together with Retired
}

type budgetOut struct {
	IsOpen   hdl.Signal // the task's credit is counted
	IsInDebt hdl.Signal // follows what was done within budgetCycles
}

const budgetCycles = 4

// creditType holds the most rounds for the largest window, and the debt of the longest descent.
var creditType = hdl.S(31)

// newBudget adds the block that keeps a window's credit, as the tariff describes.
func newBudget(parent *hdl.Module, tariff chainrule.Tariff, in budgetIn) budgetOut {
	return parts.Block(parent, "budget", "chain_budget", in, func(m *hdl.Module, in budgetIn) budgetOut {
		m.Section("Price each thing that is done")
		p, priceType := m.Pipeline(""), hdl.U(hdl.BitsFor(2*chainrule.MaxWindow))
		price := func(cond hdl.Signal, units int) hdl.Signal { return parts.Gate(cond, hdl.Const(priceType, units)) }
		var searchPrices []uint64
		for _, perLevel := range []int{tariff.FailedLevel, tariff.FoundLevel} {
			for length := range 1 << lengthType.Width() {
				searchPrices = append(searchPrices, uint64(perLevel*(length+1)))
			}
		}
		search := hdl.Stage(p, "search", parts.When(p.Valid(in.Retired.Valid), in.Retired.Data))
		searched := hdl.Lookup(hdl.Cat(search.Data.HasGain, search.Data.Length), priceType, searchPrices)
		flips := p.Valid(in.Made.Valid)
		pairs := hdl.Const(priceType, 0)
		if tariff.PaysForPairs {
			span := in.Made.Data.To.Sub(in.Made.Data.From)
			pairs = p.Stage("pairs", parts.Gate(flips, span.Shr(1))).Extend(priceType.Width())
		}
		fixed := p.Stage("fixed", price(flips, tariff.Flip).Add(price(p.Valid(in.Draws), tariff.Draw)))
		due := p.Stage("due", parts.Gate(search.Valid, searched).Or(pairs).Add(fixed))

		m.Section("Multiply rounds by cities, by adding, while the window is surveyed")
		cities := parts.NewCountdown(m, "cities_left", in.Task.Data.Last.Type())
		m.If(in.Task.Valid, func() { cities.LoadLast(in.Task.Data.Last) }).ElseIf(cities.Running(), cities.Step)
		perCity := in.Task.Data.Rounds.Extend(in.Task.Data.Rounds.Width() + tariff.RoundShift).Shl(tariff.RoundShift)
		earned, spent := perCity.Extend(creditType.Width()).AsSigned(), due.Extend(creditType.Width()).AsSigned().Neg()
		change := hdl.Next(m, "change", hdl.Mux(cities.Running(), earned, spent))

		credit := m.Reg("credit", creditType)
		credit.Set(credit.Add(change))
		m.If(m.Flag("begins", in.Task.Valid), func() { credit.SetTo(0) })
		return budgetOut{IsOpen: cities.Empty(), IsInDebt: credit.MSB()}
	})
}
