#let study = json("contents.json")
#set document(title: study.title, date: none)
#set page(paper: "a4", margin: (x: 15mm, y: 18mm), footer: context {
  set text(8pt, fill: luma(90))
  study.title
  h(1fr)
  counter(page).display("1 / 1", both: true)
})
#set text(font: "DejaVu Sans", size: 9pt, lang: "en")
#set heading(numbering: "1.1")
#show heading: set block(above: 1.5em, below: 0.9em)

#let caption(kind, item) = text(8pt, strong(kind + " " + str(item.number) + ". " + item.title + ".") + " " + item.caption)
#let cell(value) = {
  if value == "passes" { text(fill: rgb("#00533c"), strong(value)) }
  else if value == "fails" { text(fill: rgb("#b3261e"), strong(value)) }
  else { value }
}

#text(18pt, strong(study.title))

#text(11pt, "Egress assessment")

#for item in study.blocks {
  if item.kind == "heading" {
    if item.on_a_new_page { pagebreak(weak: true) }
    heading(level: item.level, item.text)
  } else if item.kind == "lead" {
    block(fill: rgb("#f1f6fa"), inset: 8pt, width: 100%, text(10.5pt, item.text))
  } else if item.kind == "notice" {
    block(fill: rgb("#fdf5e6"), stroke: (left: 2.5pt + rgb("#de8f05")), inset: 6pt, width: 100%, spacing: 0.6em, item.text)
  } else if item.kind == "text" {
    par(item.text)
  } else if item.kind == "bullets" {
    list(..item.entries)
  } else if item.kind == "table" {
    block(breakable: item.rows.len() > 12, above: 1.4em, below: 1.4em, {
      block(sticky: true, below: 0.6em, caption("Table", item))
      set text(8pt)
      table(
        columns: item.header.len(),
        inset: (x: 6pt, y: 3.5pt),
        stroke: (_, row) => (bottom: if row == 0 { 0.7pt } else { 0.3pt + luma(200) }),
        table.header(..item.header.map(strong)),
        ..item.rows.flatten().map(cell),
      )
    })
  } else {
    block(breakable: false, above: 1.4em, below: 1.4em, width: 100%, context {
      let picture = image(item.name + ".pdf")
      align(center, if measure(picture).height > 215mm { image(item.name + ".pdf", height: 215mm) } else { picture })
      caption("Figure", item)
    })
  }
}
