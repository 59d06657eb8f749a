const opening = /^\s*(`{3,})\s*\{r(?:[\s,](.*))?\}\s*$/i;
const switchedOff = /\beval\s*=\s*F(ALSE)?\b/;
const switchedOn = /\beval\s*=\s*T(RUE)?\b/;

/** The R code of a file. In R Markdown and Quarto all else is blanked, so that lines keep their numbers. */
export function codeOf(file: string, text: string): string {
  const lines = text.replace(/^\uFEFF/, "").split(/\r\n?|\n/);
  if (!/\.(rmd|qmd|rmarkdown)$/i.test(file)) return lines.join("\n");
  const code = lines.map(() => "");
  const header = lines[0].trim() === "---" ? lines.slice(1, lines.indexOf("---", 1)) : [];
  let byDefault = !header.some((line) => /^\s+eval:\s*false\b/.test(line));
  for (let start = 0; start < lines.length; start++) {
    const [, fence, options = ""] = opening.exec(lines[start]) ?? [];
    if (!fence) continue;
    let end = start + 1;
    while (end < lines.length && !lines[end].trim().startsWith(fence)) end++;
    const body = lines.slice(start + 1, end);
    const comments = body.filter((line) => line.trimStart().startsWith("#|")).join("\n");
    const own = `${options} ${comments.replace(/eval:\s*(true|false)/i, (_, flag: string) => `eval=${flag.toUpperCase()}`)}`;
    if (switchedOn.test(own) || (byDefault && !switchedOff.test(own))) {
      body.forEach((line, i) => (code[start + 1 + i] = line));
      const [defaults = ""] = /opts_chunk\$set\([^)]*/.exec(body.join(" ")) ?? [];
      byDefault = switchedOn.test(defaults) || (byDefault && !switchedOff.test(defaults));
    }
    start = end;
  }
  return code.join("\n");
}
