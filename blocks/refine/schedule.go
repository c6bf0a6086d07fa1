package refine

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// The temperature is a logarithm, relative to each city's scale. It falls evenly over the warm rounds.
const (
	firstTemperature = -13
	totalCooling     = 17
)

// schedule counts a window's rounds and cools it.
type schedule struct {
	temperature hdl.Signal
	isWarm      hdl.Signal // it is not yet the last eighth of the rounds, which accept only gains
	isReady     hdl.Signal // the temperature has caught up with the round
	isOver      hdl.Signal
}

// newSchedule spreads the cooling over any number of rounds without a divider, as a line is drawn on a raster.
func newSchedule(m *hdl.Module, rounds hdl.Flow[hdl.Signal], endsRound hdl.Signal) schedule {
	left := parts.NewCountdown(m, "rounds_left", rounds.Data.Type())
	warmLeft := parts.NewCountdown(m, "warm_rounds_left", rounds.Data.Type())
	warmRounds := hdl.Hold(m, "warm_rounds", rounds.Valid, rounds.Data.Sub(rounds.Data.Shr(3)))
	slack := m.Reg("cooling_slack", hdl.S(rounds.Data.Width()+1))
	temperature := m.Reg("temperature", hdl.S(7))
	span := warmRounds.Extend(slack.Width()).AsSigned()

	m.If(rounds.Valid, func() { left.Load(rounds.Data) }).ElseIf(endsRound, left.Step)
	m.If(m.Flag("counted_warm_rounds", rounds.Valid), func() {
		warmLeft.Load(warmRounds)
		slack.Set(span.Minus(1))
		temperature.SetTo(firstTemperature)
	}).ElseIf(endsRound, func() {
		warmLeft.Step()
		slack.Set(slack.Minus(totalCooling))
	}).ElseIf(slack.MSB(), func() {
		slack.Set(slack.Add(span))
		temperature.Set(temperature.Minus(1))
	})
	return schedule{temperature: temperature, isWarm: warmLeft.Running(), isReady: slack.MSB().Not(), isOver: left.Empty()}
}
