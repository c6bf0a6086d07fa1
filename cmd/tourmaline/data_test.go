package main

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

const (
	partsHeader = "Ref,Val,Package,PosX,PosY,Rot,Side\n"
	parts       = "C1,100n,C_0402,0.000,-0.500,90.0,top\nU1,=cmd(),QFN,40.000,-30.500,-90.0,bottom\n" +
		"C2,\"1u, 16V\",C_0603,40.000,-0.500,0.0,top\nJ1,+5V,@HDR,0.000,-30.500,180.0,top\n"
	vans = "route,name,address,lat,lon\nN,A,1 High St,47.1,8.1\nS,B,2 Low St,46.1,8.1\nN,C,3 High St,47.2,8.2\n" +
		"S,D,4 Low St,46.2,8.3\nN,E,5 High St,47.1,8.2\nN,F,6 High St,47.2,8.1\n"
)

// ownData each stand for a kind of file that comes with more than coordinates, or with none.
var ownData = map[string]string{
	"parts.csv": partsHeader + parts,
	"parts.pos": "## Unit = mm, Angle = deg.\n# Ref  Val  Package  PosX  PosY  Rot  Side\nC1  1u  C_0402  0.0  0.0  90.0  top\n" +
		"C2  2u  C_0402  4.0  0.0  0.0  top\nC3  3u  C_0402  4.0  -3.0  0.0  top\n## End\n",
	"two-pairs.csv": "Designator,Mid X,Mid Y,Pad X,Pad Y\nR1,1mm,1mm,0mm,1mm\nR2,5mm,1mm,4mm,1mm\n",
	"vans.csv":      vans,
	"times.csv":     ",Yard,A,B\nYard,0,10,21\nA,11,0,30\nB,20,35,0\n",
	"dead-end.csv":  ",Yard,A,B\nYard,0,1,2\nA,3,0,4\nB,,,0\n",
	"ring.atsp":     "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n99 5 1 1 99 5 5 1 99",
	"osrm.json":     `{"code":"Ok","durations":[[0,9,null],[1,0,9],[9,1,0]],"distances":[[0,2,3],[2,0,4],[3,4,0]]}`,
	"printed.txt":   "[[0 2 3]\n [2 0 4]\n [3 4 0]]\n",
	"pairs.csv":     "InputID,TargetID,Distance\n1,2,1.1\n2,3,2.2\n3,1,0.35\n2,1,9\n",
	"depot.vrp":     "TYPE : CVRP\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 9\nNODE_COORD_SECTION\n1 0 0\n2 4 0\n3 4 3\nDEMAND_SECTION\n1 0\n2 5\n3 5\nDEPOT_SECTION\n1\n-1\n",
	"windows.txt":   "R1\n\nVEHICLE\nNUMBER CAPACITY\n2 50\n\nCUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n0 0 0 0 0 9 0\n1 4 0 1 2 9 1\n2 4 3 1 2 9 1\n",
	"degrees.csv":   "X,Y,name\n24.91,60.15,A\n24.99,60.16,B\n24.95,60.21,C\n",
	"park.geojson": `{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[0,0]},` +
		`{"type":"Polygon","coordinates":[[[0,0],[2,0],[2,2],[0,2],[0,0]]]}]}`,
	"dots.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="50mm" height="40mm" viewBox="0 0 50 40"><circle cx="5" cy="5" r="1"/>` +
		`<g transform="translate(5 5)"><circle cx="40" cy="30" r="1"/><ellipse cx="40"/><circle cy="30" r="1"/></g></svg>`,
}

func TestPeoplesOwnData(t *testing.T) {
	inFolderWith(t, ownData)
	for _, c := range []struct{ command, stdout, stderr string }{
		{"solve parts.pos", "cities    3\nlength    12 mm", ""},
		{"solve two-pairs.csv --x 2 --y 3", "length    8 mm", ""},
		{"solve times.csv --tour -", "1\n2\n3\n-1", "length    60 "},
		{"solve times.csv", "hardware  none took part", "asymmetric"},
		{"solve times.csv --start B --end Yard", "length    46 ", ""},
		{"solve dead-end.csv --open", "length    5 ", "may not be taken"},
		{"solve ring.atsp --tour -", "1\n3\n2\n-1", "length    3 "},
		{"solve osrm.json", "length    27 s", "--weight distances"},
		{"solve osrm.json --weight distances", "length    9 m", ""},
		{"solve printed.txt", "length    9 ", ""},
		{"solve pairs.csv", "length    3.65 ", "roads between 3 places"},
		{"solve pairs.csv --json", `"length":3.6500000000000004`, ""},
		{"solve depot.vrp", "length    12 ", "demands, capacities and times are ignored"},
		{"solve windows.txt", "length    12 ", "demands, capacities and times are ignored"},
		{"solve degrees.csv", "(euclidean)", "--lon X --lat Y"},
		{"solve park.geojson", "cities    1", "--polygon-centres"},
		{"solve park.geojson --polygon-centres", "cities    2\nlength    314.49", ""},
		{"solve dots.svg --tour line.svg", "cities    4\nlength    140 mm", ""},
		{"length dots.svg line.svg", "length    140 mm", ""},
	} {
		if o := succeed(t, "", strings.Fields(c.command)...); !strings.Contains(o.stdout, c.stdout) || !strings.Contains(o.stderr, c.stderr) {
			t.Errorf("%+v: got %+v", c, o)
		}
	}
	wantRefusal(t, "solve two-pairs.csv", `--x "Mid X" --y "Mid Y", or --x "Pad X" --y "Pad Y"`)
	wantRefusal(t, "solve line.svg", "<path> is a stroke")
	wantRefusal(t, "solve vans.csv --tour map.svg", "--plot draws")
	if o := invoke(t, "", "solve", "dead-end.csv"); o.code == cli.ExitOK || !strings.Contains(o.stderr, `no way leads from city "B"`) {
		t.Errorf("%+v", o)
	}
	if o := invoke(t, "1 3 2", "length", "pairs.csv", "-", "--json"); o.code != cli.ExitBadInput || !strings.Contains(o.stderr, "no road") {
		t.Errorf("%+v", o)
	}
}

func TestRowsComeBackWhole(t *testing.T) {
	inFolderWith(t, ownData)
	succeed(t, "", "solve", "parts.csv", "--start", "C1", "--end", "J1", "--tour", "out.csv")
	want := "stop,number,name,x,y," + strings.TrimSpace(partsHeader) + `,leg,distance
1,1,C1,0,-0.5,C1,100n,C_0402,0.000,-0.500,90.0,top,0,0
2,3,C2,40,-0.5,C2,"1u, 16V",C_0603,40.000,-0.500,0.0,top,40,40
3,2,U1,40,-30.5,U1,'=cmd(),QFN,40.000,-30.500,-90.0,bottom,30,70
4,4,J1,0,-30.5,J1,+5V,'@HDR,0.000,-30.500,180.0,top,40,110
`
	if diff := cmp.Diff(want, contents(t, "out.csv")); diff != "" {
		t.Error(diff)
	}
	for _, command := range []string{"length parts.csv out.csv --open", "solve out.csv --start 1 --end 4"} {
		if r := reported(t, "", strings.Fields(command)...); r.Length != 110 {
			t.Errorf("%s: %v", command, r.Length)
		}
	}
}

func TestPublishedAsymmetricInstances(t *testing.T) {
	sum := 0.0
	optima := map[string]float64{"br17": 39, "ftv33": 1286, "p43": 5620, "ft53": 6905, "ftv70": 1950, "ftv170": 2755}
	for name, optimum := range optima {
		ratio := reported(t, "", "solve", testenv.TSPLIB(t, "asymmetric/"+name+".atsp")).Length / optimum
		if sum += ratio; ratio < 1 || ratio > 1.03 {
			t.Errorf("%s: %.4f of the optimum", name, ratio)
		}
	}
	if mean := sum / float64(len(optima)); mean > 1.01 {
		t.Errorf("the mean is %.4f of the optimum", mean)
	}
}
