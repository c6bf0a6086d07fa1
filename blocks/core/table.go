package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// table lists one job's top-level clusters in visiting order. Its tour is the pool as read through the table, so
// clusters can be reordered without moving their cities. A level is read from one page and written to the other.
type table struct {
	pages  memory[grid.Cluster]
	page   hdl.Signal
	length hdl.Signal
	last   hdl.Signal // length - 1, a cycle later
}

func (c *core) newTable() table {
	m, entries := c.m, min(c.Clusters, 1<<parts.Index(c.Capacity).Width())
	shape := grid.Cluster{
		Start: hdl.Shape(parts.Index(c.Capacity)), Count: hdl.Shape(parts.Count(c.Capacity)),
		Centroid: grid.PointShape(c.CoordBits),
	}
	t := table{
		pages:  newMemory(m, "table", 2*entries, shape, banks[grid.Cluster](c.Config, 2*entries)),
		page:   m.Reg("table_page", hdl.Bit),
		length: m.Reg("table_length", parts.Index(entries)),
	}
	t.last = hdl.Next(m, "table_last", t.length.Minus(1))
	return t
}

func (t table) read(owner string, index hdl.Flow[hdl.Signal]) answers[grid.Cluster] {
	return t.pages.read(owner, parts.When(index.Valid, hdl.Cat(t.page, index.Data.Resize(t.length.Width()))))
}

// write goes to the page that turn shows next.
func (t table) write(index hdl.Signal, cluster grid.Cluster) {
	t.pages.write(hdl.Cat(t.page.Not(), index.Resize(t.length.Width())), cluster)
}

func (t table) turn() { t.page.Set(t.page.Not()) }
