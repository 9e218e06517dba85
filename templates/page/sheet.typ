// The parts of a sheet that are no derivation.
#let running-header(first, second, third) = block(width: 100%, inset: (bottom: 4pt), stroke: (bottom: 0.4pt), {
  set text(9.5pt)
  set par(justify: false)
  grid(columns: (1fr, auto, 1fr), column-gutter: 1em, align: (left + bottom, center + bottom, right + bottom), first, second, third)
})
#let name-line(..labels) = block(above: 2.4em, below: 1.8em, grid(
  columns: (3fr, 2fr).slice(0, calc.min(2, labels.pos().len())), column-gutter: 1.5em, row-gutter: 2em,
  ..labels.pos().map(label => [#label: #box(width: 1fr, line(length: 100%, stroke: 0.4pt))]),
))
// Room that does not fit goes on over the page.
#let room(height) = block(height: height, width: 100%, breakable: true, above: 0pt)
#let passage(is-italic, body) = {
  set text(style: "italic") if is-italic
  show math.equation: set text(style: "normal")
  v(0.3em, weak: false); body; parbreak(); v(0.3em, weak: false)
}
#let qed = [#box()#h(1fr)#sym.wj#h(1em)#sym.wj$square$]
#let picture(source, description, width: none, height: none, scale: 1, caption) = block(
  breakable: false, width: 100%, above: 1.2em, below: 1.2em, align(center, {
    layout(size => {
      let natural = measure(image(source))
      let wanted = if width != none { width / natural.width } else if height != none { height / natural.height } else { scale }
      let tallest = if page.height < 150mm { page.height - 52mm } else if wanted == 1 { 110mm } else { 200mm }
      let factor = calc.min(wanted, size.width / natural.width, tallest / natural.height)
      image(source, width: factor * natural.width, alt: description)
    })
    block(width: 88%, above: 0.6em, text(10pt, caption))
  }),
)

// Each row is its number and then its cells. A display that is too wide is set at up to 80 %.
#let in-row(body) = {
  show math.equation.where(block: true): it => math.equation(math.display(it.body))
  box(body)
}
#let numbered-rows(typed, ..rows) = layout(size => {
  let rows = rows.pos()
  let widths = rows.map(row => row.slice(1).map(cell => measure(cell).width))
  let columns = array.zip(..widths).map(column => calc.max(..column))
  let gaps = calc.div-euclid(columns.len() - 1, 2) * 22pt
  let side = calc.max(..rows.map(row => measure(row.first()).width)) + 6pt
  let factor = calc.min(1, (size.width - side - gaps - 1pt) / calc.max(1pt, columns.sum()))
  if factor < 0.8 and typed != none { panic("too wide: " + str(typed)) }
  let total = factor * columns.sum() + gaps
  let before = calc.max(0pt, calc.min((size.width - total) / 2, size.width - side - total))
  set text(top-edge: "bounds", bottom-edge: "bounds", style: "normal")
  set par(justify: false)
  for (row, own) in rows.zip(widths) {
    block(width: 100%, above: 0.8em, below: 0.8em, {
      box(width: before)
      for (k, cell) in row.slice(1).enumerate() {
        let spare = factor * (columns.at(k) - own.at(k))
        if columns.len() == 1 { h(spare / 2) } else if calc.even(k) { h(spare + if k > 0 { 22pt } else { 0pt }) }
        box(text(factor * 1em, cell))
        if calc.odd(k) { h(spare) }
      }
      h(1fr)
      row.first()
    })
  }
})
