// Put in front of a report by the browser test. Once the page is laid out, it replaces the page
// with what a reader would see there, as JSON.
addEventListener("load", () => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  all("details").forEach((fold) => (fold.open = true));
  const words = (element) => element.textContent.trim();
  const box = (element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return { left, right, top, bottom };
  };
  const mark = (element) => ({
    kind: element.tagName,
    text: words(element),
    colour: [element.getAttribute("fill"), element.getAttribute("stroke")].find((c) => c && c !== "none"),
    opaque: element.getAttribute("opacity") === "1",
    // A label's box depends on the font; its anchor is where the chart put it.
    anchor: element.tagName === "text" ? anchor(element) : null,
    ...box(element),
  });
  const anchor = (text) => {
    const { x, y } = new DOMPoint(text.getAttribute("x"), text.getAttribute("y")).matrixTransform(text.getScreenCTM());
    return { x, y };
  };
  const section = (root) => ({
    text: root.innerText,
    items: all(".sites li", root).map(words),
    tiles: Object.fromEntries(all(".tiles div", root).map((tile) => [words(tile.children[0]), words(tile.children[1])])),
    tables: all("tbody", root).map((body) => [...body.rows].map((row) => [...row.cells].map(words))),
    chart: all("svg", root).map(box)[0],
    // For each dot of a map, the shapes that it lies on.
    under: all("svg circle", root).map((dot) => {
      const { left, right, top, bottom } = box(dot);
      const centre = new DOMPoint((left + right) / 2, (top + bottom) / 2);
      const holds = (path) => path.isPointInFill(centre.matrixTransform(path.getScreenCTM().inverse()));
      return all(".land, .distance, .horizon", root).filter(holds).map((path) => path.getAttribute("class"));
    }),
    marks: all("svg rect, svg circle, svg text", root).map(mark),
  });
  const seen = {
    sections: Object.fromEntries(all("section").map((root) => [root.id, section(root)])),
    scripts: document.scripts.length,
    links: all("[src], [href]").length + performance.getEntriesByType("resource").length,
    elements: all("*").length,
    overflow: document.documentElement.scrollWidth > document.documentElement.clientWidth,
  };
  document.documentElement.textContent = encodeURIComponent(JSON.stringify(seen));
});
