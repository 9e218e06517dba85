#let ink = rgb("#1f3d63")
#let text-width = 166mm
#let paper = "<< paper >>"

#set document(title: << title >>, author: if << author >> == "" { () } else { << author >> })
#let slides = paper == "slides"
#let (page-width, page-height) = (a4: (210mm, 297mm), letter: (8.5in, 11in), slides: (192mm, 120mm)).at(paper)
#let (top-margin, bottom-margin) = if slides { (20mm, 11mm) } else { (24mm, 26mm) }
#let text-height = page-height - top-margin - bottom-margin
#set page(
  width: page-width,
  height: page-height,
  margin: (x: (page-width - text-width) / 2, top: top-margin, bottom: bottom-margin),
  numbering: "1",
  header: if slides { slide-header(ink, << title >>) },
  header-ascent: if slides { 4mm } else { 30% },
)
#set text(font: ("New Computer Modern", "Libertinus Serif"<% for family in fonts %>, << family >><% endfor %>), size: 11pt, lang: "en")
#set par(justify: true, leading: 0.62em, spacing: 0.95em)
#show heading: set text(fill: ink)
#show heading: set block(above: 1.8em, below: 0.9em)
#show heading.where(level: 1): set text(size: 13.5pt)
#show heading.where(level: 2): set text(size: 12pt)
#show link: it => if type(it.dest) == str { text(fill: ink, it) } else { it }
#show raw: set text(size: 9pt)
#set table(stroke: (_, y) => if y == 0 { (bottom: 0.5pt) })
#show math.equation: set text(weight: 400)

// For the author's matrices, whose entries Typst would set small and close together.
#let has-fraction(body) = if type(body) == array { body.any(has-fraction) } else { "frac(" in repr(body) }
#let mat(..arguments) = {
  let rows = arguments.pos()
  if type(rows.at(0)) != array { rows = (rows,) }
  let gap = if has-fraction(rows) or "augment" in arguments.named() { 0.6em } else { 0.3em }
  let last = rows.at(0).len() - 1
  let padded(row) = row.enumerate().map(((j, cell)) => {
    math.display(if j == 0 { h(0.1em) } + cell + if j == last { h(0.1em) })
  })
  let options = arguments.named()
  let (hline, vline) = ("hline", "vline").map(key => options.at("augment", default: (:)).at(key, default: ()))
  let frame = (top: 0 in hline, bottom: rows.len() in hline, left: 0 in vline, right: last + 1 in vline)
  if "augment" in options {
    options.augment.hline = hline.filter(i => 0 < i and i < rows.len())
    options.augment.vline = vline.filter(j => 0 < j and j <= last)
  }
  let body = math.mat(..options, column-gap: 0.9em, row-gap: gap, ..rows.map(padded))
  // Typst would draw an outer rule through the entries.
  if true not in frame.values() { return body }
  let stroke = frame.pairs().map(((side, is-ruled)) => (side, if is-ruled { 0.4pt })).to-dict()
  set text(top-edge: "bounds", bottom-edge: "bounds")
  box(stroke: stroke, inset: (x: 2pt), outset: (y: 2pt), $display(#body)$)
}
#let boxed(body) = {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  h(1pt) + box(stroke: 0.6pt + ink, inset: (x: 2.5pt), outset: (y: 2.5pt), $display(#body)$) + h(1pt)
}

#let drawing(source, description, caption) = block(breakable: false, width: 100%, above: 1.2em, below: 1.2em, align(center, {
  context {
    let natural = measure(image(source))
    let factor = calc.min(1, text-width / natural.width, calc.min(110mm, text-height - 22mm) / natural.height)
    image(source, width: factor * natural.width, alt: description)
  }
  block(width: 88%, above: 0.6em, text(10pt, caption))
}))
#let contents(title) = outline(title: if not slides { title }, depth: 2)
// On slides, a step that fits on one is not torn.
#let unit(body) = if not slides { body; parbreak() } else {
  context block(width: 100%, breakable: measure(block(width: text-width, body)).height > text-height - 18mm, body)
}
#let horizontalrule = align(center, line(length: 30%, stroke: 0.5pt))
#let title-line(body) = block(below: 1.1em, width: 100%, align(center, par(justify: false, text(if slides { 24pt } else { 17pt }, ink, weight: "bold", body))))
#let byline(body) = block(below: 1.3em, width: 100%, align(center, body))
#let source-line(body) = block(below: 1.4em, width: 100%, align(center, par(justify: false, text(10pt, style: "italic", body))))
#let derivation(body) = { v(0.5em, weak: false); body; v(0.5em, weak: false) }
#let keep(body) = block(sticky: true, width: 100%, body)
#let lead(body) = box(height: 1.15em) + text(weight: "bold", style: "normal", fill: ink, body) + h(0.25em)
#let answer(body) = block(width: 100%, stroke: 0.5pt + ink, inset: 9pt, body)

// An equation of the author's that is too wide is set at up to 80 %. `typed` is its place among the author's formulas.
#let equation(typed: none, number, .., body) = layout(size => {
  show math.equation: set par(leading: 0.9em)
  show math.equation: set block(breakable: true)
  let side = if number == none { 0pt } else { calc.max(26pt, measure[(#number)].width + 4pt) }
  let room = size.width - side
  let points = 11pt
  let width = measure(text(points, body)).width
  if typed != none and 0.8 * width > room { panic("too wide: " + str(typed)) }
  if width > room { points = calc.max(8.8pt, points * (room / width)) }
  let before = calc.max(0pt, calc.min(side, room - width))
  let numbered = grid(
    columns: (before, 1fr, side),
    [], text(points, body), align(right + horizon, if number != none { text(style: "normal")[(#number)] }),
  )
  block(numbered, breakable: measure(numbered, width: size.width).height > 55mm)
})

<< body >>
