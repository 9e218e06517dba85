// Generated formulas call these. Their sizes are known in advance, so nothing here measures.
#let cells = math.mat.with(delim: none, column-gap: 0.9em, row-gap: 0.3em)
#let roomy = cells.with(row-gap: 0.6em)
#let fenced(opening, closing, body) = math.display(math.lr(size: 105%, opening + h(0.1em) + body + h(0.1em) + closing))
#let bracketed = fenced.with(sym.bracket.l, sym.bracket.r)
#let barred = fenced.with(sym.bar.v, sym.bar.v)
#let unseen = math.class("normal", sym.zws)
#let whole = block.with(breakable: false, width: 100%)
// `before` is the space that balances the number. A grid is slow, but only a grid keeps the number over a page break.
#let ours(number, points, before, breakable, body) = block(breakable: breakable, width: 100%, {
  let body = { set par(leading: 0.9em); set text(points); body }
  if breakable {
    show math.equation: set block(breakable: true)
    if number == none { body } else { grid(columns: (before, 1fr, 26pt), [], body, align(right + horizon)[(#number)]) }
  } else {
    if number == none or before == 26pt { body } else { pad(left: before, right: 26pt, body) }
    if number != none { place(right + horizon)[(#number)] }
  }
})

// An author's formulas call these. `size` is a function such as math.script, since a box forgets the size around it.
#let tinted(colour, body) = text(fill: rgb(colour), body)
#let words(body, ..style) = math.class("normal", math.serif(math.upright(
  text(font: ("New Computer Modern", "Libertinus Serif", "New Computer Modern Math"), ..style, body),
)))
#let strut(depth) = box(width: 0pt, height: depth + 0.3em, baseline: depth + 0.3em)
#let bounded(body, size) = text(top-edge: "bounds", bottom-edge: "bounds", math.equation(size(body)))
#let flat(body, size) = box(text(top-edge: 0pt, bottom-edge: 0pt, math.equation(size(body))), height: 0pt)
#let lapped(body, share, size) = context {
  let whole = box(bounded(body, size))
  let width = measure(whole).width
  h(-share * width) + whole + h((share - 1) * width)
}
#let labelled(arrow, above, below) = math.attach(math.limits(math.stretch(arrow, size: 100% + 0.7em)), t: above, b: below)
#let arrowed(body, arrow, size) = context {
  let width = measure(bounded(body, size)).width
  math.attach(math.limits(body), b: math.stretch(arrow, size: width))
}
#let compact(..arguments) = math.mat(
  delim: none, column-gap: 0.4em, row-gap: 0.05em, ..arguments.named(), ..arguments.pos().map(row => row.map(math.script)),
)
