// What is wrong with the mathematics of a document, as a list of sentences.
page => {
  const SLACK = 1.5, faults = [], box = element => element.getBoundingClientRect();
  const signs = element => [...element.querySelectorAll("mi, mn, mo, mtext")].map(box).filter(b => b.width && b.height);
  const extent = boxes => ({
    left: Math.min(...boxes.map(b => b.left)), right: Math.max(...boxes.map(b => b.right)),
    top: Math.min(...boxes.map(b => b.top)), bottom: Math.max(...boxes.map(b => b.bottom)),
  });
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > SLACK && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > SLACK;
  const tables = page.querySelectorAll("mtable");
  if (!tables.length) faults.push("there is no matrix");
  for (const table of tables) {
    const cells = [...table.querySelectorAll(":scope > mtr > mtd")].map(signs).filter(s => s.length).map(extent);
    const [before, after] = [table.previousElementSibling, table.nextElementSibling].map(e => e?.localName == "mo" && box(e));
    const all = extent(cells), name = table.textContent.slice(0, 40);
    if (before && after) {
      const air = 0.12 * before.height + 4;
      if (all.left < before.right - SLACK || all.right > after.left + SLACK) faults.push(`a cell leaves its brackets: ${name}`);
      if (all.top < before.top - air || all.bottom > before.bottom + air) faults.push(`the brackets are short: ${name}`);
    }
    if (cells.some((a, i) => cells.slice(0, i).some(b => overlap(a, b)))) faults.push(`cells overlap: ${name}`);
  }
  for (const lines of page.querySelectorAll(".lines")) {
    const all = extent(signs(lines)), frame = box(lines), name = lines.textContent.slice(0, 40);
    const scrolls = page.defaultView.getComputedStyle(lines).overflowY != "hidden" && lines.scrollHeight > lines.clientHeight;
    if (scrolls || all.top < frame.top - SLACK || all.bottom > frame.bottom + SLACK) faults.push(`it scrolls or is cut vertically: ${name}`);
  }
  if (page.documentElement.scrollWidth > page.documentElement.clientWidth) faults.push("the page scrolls sideways");
  return faults;
}
