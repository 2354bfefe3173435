// The page of every PDF report. All content arrives as JSON strings, so none of it is ever markup.
#let doc = json(bytes(sys.inputs.document))
#let (ink, soft, rule, accent) = (rgb("#1c2733"), rgb("#59646f"), rgb("#d5dae0"), rgb("#0b4f7c"))
#let tones = (
  good: (rgb("#00704f"), rgb("#e9f6f1")),
  bad: (rgb("#a83c00"), rgb("#fdf0e8")),
  neutral: (accent, rgb("#ecf3f9")),
  caution: (rgb("#875f00"), rgb("#fff7e0")),
)
#let small(body) = text(size: 7.5pt, fill: soft, body)
// Long words, such as digests, may break anywhere. Boxes allow it and add nothing to a copy.
#show regex("[0-9a-f]{64}"): digest => digest.text.clusters().map(box).join()
// A long key may break after its dot, and a number stays with its unit.
#show regex("[a-z]\\.[a-z]+_"): key => key.text.replace(".", "." + sym.zws)
#show regex("\\d (%|(kn|kW|rpm)\\b)"): amount => amount.text.replace(" ", "\u{a0}")
#show regex("kg/m³"): box

#set document(title: doc.title + ": " + doc.kind, date: none)
#set text(font: doc.fonts, size: 9pt, fill: ink, hyphenate: false)
#set par(leading: 0.6em)
#set page(
  paper: "a4",
  margin: (x: 17mm, top: 17mm, bottom: 20mm),
  footer: context small(grid(
    columns: (1fr, auto),
    gutter: 1em,
    doc.title + ": " + doc.kind,
    counter(page).display((page, total) => [Page #page of #total], both: true),
  )),
)
#set heading(numbering: "1")
#show heading: it => block(above: 1.5em, below: 0.8em, sticky: true, text(size: 12pt, fill: accent, it))

#let panel(tone, body) = block(
  width: 100%,
  inset: 9pt,
  fill: tones.at(tone).at(1),
  stroke: (left: 3pt + tones.at(tone).at(0)),
  body,
)
#let caption(name, words) = {
  counter(name).step()
  text(size: 8pt)[*#name #context counter(name).display().* #text(fill: soft, words)]
}
#let cell(value, align) = if type(value) == dictionary {
  let (colour, wash) = tones.at(value.tone)
  box(fill: wash, inset: (x: 3pt), outset: (y: 2pt), radius: 2pt, text(fill: colour, weight: "bold", value.text))
} else if align == "s" { small(value) } else if align == "r" { value.replace(" ", "\u{a0}") } else { value }
#let header(words) = {
  let (name, ..unit) = words.split("\n")
  strong(name.trim())
  if unit.join() not in (none, "") { linebreak() + text(fill: soft, unit.join()) }
}

#let tabulate(part) = block(breakable: part.rows.len() > 16, above: 1.6em, {
  let aligns = part.align.clusters()
  block(sticky: true, below: 0.6em, caption("Table", part.caption))
  set text(size: if aligns.len() > 9 { 6.6pt } else if aligns.len() > 6 { 7.4pt } else { 8pt })
  table(
    columns: part.widths.map(width => if width == 0 { auto } else { width * 1fr }),
    align: (x, y) => (if aligns.at(x) == "r" { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x: 4pt, y: 3.2pt),
    stroke: (x, y) => (bottom: if y == 0 { 0.9pt + ink } else { 0.4pt + rule }),
    table.header(..part.headers.map(header)),
    ..part.rows.map(row => row.zip(aligns).map(pair => table.cell(breakable: false, cell(..pair)))).flatten(),
    ..part.totals.flatten().map(strong),
  )
})

#let parts = (
  Paragraph: part => par(part.text),
  Headline: part => panel(part.tone, text(size: 11pt, weight: "bold", part.text)),
  Items: part => {
    let body = strong(part.title) + list(..part.items)
    if part.tone == none { block(body) } else { panel(part.tone, body) }
  },
  Facts: part => block(breakable: part.rows.len() > 16, {
    if part.caption != "" { strong(part.caption) }
    set text(size: 8.4pt)
    table(
      columns: (1fr, 1fr),
      inset: (x: 4pt, y: 3.2pt),
      stroke: (x, y) => (bottom: 0.4pt + rule),
      ..part.rows.map(row => (text(fill: soft, row.at(0)), row.at(1))).flatten(),
    )
  }),
  Table: tabulate,
  Figure: part => block(breakable: false, {
    align(center, image(bytes(part.svg), format: "svg", width: 96%, alt: part.caption))
    caption("Figure", part.caption)
  }),
  Signatures: part => block(breakable: false, inset: (top: 16mm), grid(
    columns: (1fr,) * calc.max(part.parties.len(), 2),
    gutter: 8mm,
    ..part.parties.map(party => block(width: 100%, stroke: (top: 0.6pt + ink), inset: (top: 4pt), {
      party + linebreak() + small("Name, date and signature")
    })),
  )),
)

#block(width: 100%, stroke: (bottom: 1.5pt + accent), inset: (bottom: 7pt), stack(
  spacing: 7pt,
  text(fill: accent, weight: "bold", size: 8pt, tracking: 0.08em, upper(doc.kind)),
  text(size: 18pt, weight: "bold", doc.title),
  ..if doc.subtitle != "" { (text(fill: soft, doc.subtitle),) },
  text(size: 6.5pt, fill: soft, doc.colophon),
))
#if doc.remark != "" { panel("caution", doc.remark) }
#for section in doc.sections {
  heading(section.title)
  for part in section.blocks { (parts.at(part.kind))(part) }
}
