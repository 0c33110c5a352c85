// The bill of materials, and the job's totals under it.

import { byId, element, fact, partPicture, swatch } from "./dom.js";
import { numeral } from "./words.js";

export function fillBom(guide, choice, ticks) {
  const hasSpares = guide.rows.some((row) => row.spares > 0);
  const hasTicks = guide.rows.some((row) => row.pieces.length > 0);
  byId("spares-heading").hidden = !hasSpares;
  byId("laid-heading").hidden = !hasTicks;

  const lines = new Map();
  for (const row of guide.rows) {
    const { part, material } = row;
    const line = element(
      "tr",
      {},
      element("td", {}, element("button", { type: "button" }, partPicture(part, material, 0), part.name)),
      element("td", {}, swatch(material), material.name),
      element("td", { className: "count" }, numeral(row.quantity)),
      element("td", { className: "count", hidden: !hasSpares }, row.spares > 0 ? numeral(row.spares) : ""),
      element("td", { className: "count", hidden: !hasTicks }),
    );
    line.addEventListener("click", () => choice.chooseRow(row, line));
    lines.set(row, line);
  }
  byId("rows").append(...lines.values());
  byId("summary").append(...guide.summary.map(([heading, text]) => fact(heading, text)));

  const countLaid = () => {
    for (const [row, line] of lines) {
      const text = laidText(row, ticks);
      if (line.lastChild.textContent !== text) line.lastChild.textContent = text;
    }
  };
  countLaid();
  ticks.listen(countLaid);

  choice.listen((source) => {
    byId("rows").querySelector("[aria-current]")?.removeAttribute("aria-current");
    const line = lines.get(choice.row);
    line?.setAttribute("aria-current", "true");
    if (source !== line) line?.scrollIntoView({ block: "nearest" });
  });
}

function laidText(row, ticks) {
  const count = row.pieces.filter((piece) => ticks.has(piece)).length;
  if (count === 0) return "";
  return count === row.quantity ? `${numeral(count)} ✓` : numeral(count);
}
