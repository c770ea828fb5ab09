// Command scaling draws the plot of docs/performance.md as SVG. It reads the
// output of BenchmarkSizes, to which a peer's times may be added in the same
// format with the peer's name in place of "BenchmarkSizes".
package main

import (
	"bufio"
	"fmt"
	"image/color"
	"io"
	"log"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	result = regexp.MustCompile(`^(\w+)/(\w+)/(\d+)\S*\s+\d+\s+([\d.]+) ns/op`)
	shapes = []string{"star", "tree", "path", "street"}
)

// A series is one solver's seconds on one shape, by size.
type series struct {
	solver, shape string
	points        plotter.XYs
}

func main() {
	all, err := read(os.Stdin)
	if err == nil {
		err = write(os.Stdout, all)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func read(r io.Reader) (all []series, err error) {
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		match := result.FindStringSubmatch(strings.Replace(lines.Text(), "BenchmarkSizes", "smic", 1))
		if match == nil {
			continue
		}
		if len(all) == 0 || all[len(all)-1].solver != match[1] || all[len(all)-1].shape != match[2] {
			all = append(all, series{solver: match[1], shape: match[2]})
		}
		size, _ := strconv.ParseFloat(match[3], 64) // the pattern has checked both
		nanoseconds, _ := strconv.ParseFloat(match[4], 64)
		last := &all[len(all)-1]
		last.points = append(last.points, plotter.XY{X: size, Y: nanoseconds / 1e9})
	}
	return all, lines.Err()
}

func write(w io.Writer, all []series) error {
	p := newPlot()
	for _, s := range all {
		line, marks, err := plotter.NewLinePoints(s.points)
		if err != nil {
			return err
		}
		line.Color = plotutil.DarkColors[max(slices.Index(shapes, s.shape), 0)]
		marks.Color, marks.Shape = line.Color, draw.CircleGlyph{}
		if s.solver != "smic" {
			line.Dashes, marks.Shape = plotutil.Dashes(2), draw.RingGlyph{}
		}
		p.Add(line, marks)
		p.Legend.Add(s.solver+", "+s.shape, line, marks)
	}
	p.X.Max *= 2.5 // room for the legend
	svg, err := p.WriterTo(7*vg.Inch, 4.6*vg.Inch, "svg")
	if err == nil {
		_, err = svg.WriteTo(w)
	}
	return err
}

func newPlot() *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text = "Seconds to compile and evaluate", "variables, or houses of the street"
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, powers(4, 4, 6)
	p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, powers(1e-4, 10, 6)
	p.Legend.TextStyle.Font.Size, p.Legend.Padding, p.Legend.XOffs = 10, 2, -vg.Inch/8
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 228}, nil
	p.Add(grid)
	return p
}

func powers(first, ratio float64, n int) (ticks plot.ConstantTicks) {
	for value := first; len(ticks) < n; value *= ratio {
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprintf("%.6g", value)})
	}
	return ticks
}
