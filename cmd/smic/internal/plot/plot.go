// Package plot draws a marginal.
package plot

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/internal/atomicfile"
)

const (
	width, height = 6 * vg.Inch, 3.6 * vg.Inch
	margin        = vg.Inch / 8
	curvePoints   = 1000
	labelRunes    = 80
)

var (
	ink   = color.NRGBA{R: 31, G: 90, B: 160, A: 255}
	fill  = color.NRGBA{R: 31, G: 90, B: 160, A: 56}
	rules = color.Gray{Y: 228}
)

// CanWrite reports whether path ends in the extension of a format that [WriteFile] writes.
func CanWrite(path string) bool { return hasExtension(path, ".png") || hasExtension(path, ".svg") }

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// WriteFile draws d, which is conditional on the formulas given, as a PNG or an SVG.
func WriteFile(ctx context.Context, path string, d *eval.Marginal, given []string) error {
	p := newPlot(d, given, hasExtension(path, ".png"))
	add := addDensity
	if d.Boolean {
		add = addBars
	}
	if err := add(p, d); err != nil {
		return fmt.Errorf("cannot plot %s: %w", d.Variable, err)
	}
	canvas := newCanvas(path)
	p.Draw(draw.Crop(draw.New(canvas), margin, -margin, margin, -margin))
	return atomicfile.Write(ctx, path, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}

func newCanvas(path string) vg.CanvasWriterTo {
	if hasExtension(path, ".png") {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(150))}
	}
	canvas := vgsvg.New(width, height)
	canvas.SetColor(color.White) // or the margin would be transparent
	canvas.Fill(draw.New(canvas).Path())
	return canvas
}

func newPlot(d *eval.Marginal, given []string, raster bool) *gonum.Plot {
	p := gonum.New()
	title := "Marginal of " + d.Variable
	if len(given) > 0 {
		title += ", given " + strings.Join(given, "; ")
	}
	p.Title.Text, p.X.Label.Text = label(title, raster), label(d.Variable, raster)
	p.Title.Padding, p.Y.Label.Padding = margin/2, margin/2
	p.X.Padding, p.Y.Padding = 0, 0
	p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks{}, roundTicks{}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = rules, nil
	p.Add(grid)
	return p
}

func label(text string, raster bool) string {
	if text = console.Escape(text); raster {
		text = inFont(text)
	}
	runes := []rune(text)
	runes = slices.DeleteFunc(runes, func(r rune) bool { return r == 0xfffe || r == 0xffff }) // XML has no way to write them
	if len(runes) > labelRunes {
		return string(runes[:labelRunes]) + "…"
	}
	return string(runes)
}

// operators spells in ASCII those of the language that the font lacks.
var operators = strings.NewReplacer("∧", "&", "∨", "|", "⊕", " xor ", "⇒", "=>", "⇔", "<=>")

// inFont respells what the built-in font would draw as nothing. An SVG is drawn in its viewer's fonts.
func inFont(text string) string {
	face := font.DefaultCache.Lookup(gonum.DefaultFont, 1).Face
	var spelled strings.Builder
	for _, r := range operators.Replace(text) {
		if glyph, err := face.GlyphIndex(nil, r); err == nil && glyph != 0 {
			spelled.WriteRune(r)
		} else {
			fmt.Fprintf(&spelled, `\u{%x}`, r)
		}
	}
	return spelled.String()
}

func addBars(p *gonum.Plot, d *eval.Marginal) error {
	truth := d.Probability.Float64()
	bars, err := plotter.NewBarChart(plotter.Values{1 - truth, truth}, width/5)
	if err != nil {
		return err
	}
	bars.Color, bars.LineStyle.Color = fill, ink
	p.Add(bars)
	p.NominalX("false", "true")
	p.X.Min, p.X.Max = -0.5, 1.5
	p.Y.Label.Text, p.Y.Max = "probability", max(p.Y.Max, 1)
	return nil
}

func addDensity(p *gonum.Plot, d *eval.Marginal) error {
	xs, ys := d.Curve(curvePoints)
	if !fitsAxis(xs) || !fitsAxis(append(ys, 0)) {
		return errors.New("its values are too large, too small or too close together for an axis")
	}
	// The curve starts and ends on the axis, so that the fill does too.
	points := plotter.XYs{{X: xs[0]}}
	for i, x := range xs {
		points = append(points, plotter.XY{X: x, Y: ys[i]})
	}
	area, err := plotter.NewPolygon(append(points, plotter.XY{X: xs[len(xs)-1]}))
	if err != nil {
		return err
	}
	area.Color, area.LineStyle.Color, area.Width = fill, ink, vg.Points(1.25)
	p.Add(area)
	pad := (p.X.Max - p.X.Min) / 50
	p.X.Min, p.X.Max = p.X.Min-pad, p.X.Max+pad
	p.Y.Label.Text, p.Y.Max = "density", p.Y.Max*1.06
	return nil
}

// fitsAxis reports whether float64 can place ticks among values.
func fitsAxis(values []float64) bool {
	if len(values) == 0 {
		return false
	}
	lo, hi := slices.Min(values), slices.Max(values)
	return hi-lo > max(1e-300, 1e-13*math.Abs(hi)) && hi-lo < 1e300
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten. Gonum's own
// ticks are less round, and lose their labels' digits far from the origin.
type roundTicks struct{}

func (roundTicks) Ticks(lo, hi float64) (ticks []gonum.Tick) {
	step := math.Pow10(int(math.Floor(math.Log10((hi - lo) / 7))))
	for i := 0; (hi-lo)/step > 7; i++ {
		step *= [...]float64{2, 2.5, 2}[i%3]
	}
	for i := math.Ceil(lo / step); i*step <= hi; i++ {
		ticks = append(ticks, gonum.Tick{Value: i * step, Label: strconv.FormatFloat(i*step+0, 'g', 15, 64)})
	}
	return ticks
}
