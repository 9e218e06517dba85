// Each slide has the last title that was set on it or before it.
#let slide-title(body) = [#metadata(body)<slide-title>]
#let unseen-heading(body) = { show heading: it => box(); set block(spacing: 0pt); place(body) }
#let title-slide(body) = page(header: none, numbering: none, align(horizon, { set text(14pt); body }))
#let slide-header(ink, otherwise) = context {
  let titles = query(<slide-title>).filter(title => title.location().page() <= here().page())
  let title = text(13.5pt, ink, weight: "bold", if titles == () { otherwise } else { titles.last().value })
  let factor = calc.max(0.7, calc.min(1, 164mm / calc.max(1pt, measure(title).width)))
  set par(justify: false)
  block(width: 100%, inset: (bottom: 5pt), stroke: (bottom: 0.5pt + ink), { show text: set text(factor * 13.5pt); title })
}
