addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((folded) => { folded.open = true; }));

const table = document.querySelector(".every-shot table"), rows = [...table.tBodies[0].rows];
const rowTexts = new Map(rows.map((row) => [row, [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase()]));

const filter = document.getElementById("filter");
filter.hidden = false;
filter.oninput = () => {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const row of rows) row.hidden = !words.every((word) => rowTexts.get(row).includes(word));
  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("matches").textContent = words.length ? `${shown} of ${rows.length}` : "";
};

const headings = [...table.tHead.rows[0].cells], byText = new Intl.Collator("en", { numeric: true }).compare;
for (const [column, heading] of headings.entries()) {
  const button = Object.assign(document.createElement("button"), { textContent: heading.textContent, title: "Sort" });
  heading.replaceChildren(button);
  button.onclick = () => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const text = (row) => row.cells[column].textContent;
    // A cell with no number goes last either way.
    const rank = (row) => { const value = parseFloat(text(row).replace("≥", "")); return isNaN(value) ? 1e99 : sign * value; };
    rows.sort(heading.classList.contains("number") ? (a, b) => rank(a) - rank(b) : (a, b) => sign * byText(text(a), text(b)));
    table.tBodies[0].replaceChildren(...rows);
  };
}
