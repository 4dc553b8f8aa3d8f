// A table is stored gzipped. Where the browser can unpack it, the reader gets plain CSV.
for (const link of document.querySelectorAll("a.table")) {
  if (!("DecompressionStream" in window)) break;
  link.addEventListener("click", async (event) => {
    event.preventDefault();
    const packed = Uint8Array.from(atob(link.href.split(",")[1]), (c) => c.charCodeAt(0));
    const text = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
    const plain = new Response(text, { headers: { "Content-Type": "text/csv" } });
    const save = document.createElement("a");
    save.href = URL.createObjectURL(await plain.blob());
    save.download = link.download.replace(/\.gz$/, "");
    save.click();
  });
}

for (const button of document.querySelectorAll("button.enlarge")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    button.setAttribute("aria-pressed", button.closest("figure").classList.toggle("large"));
  });
}
