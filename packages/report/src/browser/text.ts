// Measuring the text of figures.

/** Fonts that journals accept, and that have the same widths. */
export const fontFamily = "Helvetica, Arial, 'Liberation Sans', sans-serif";
export const fontSize = 12;

let ruler: CanvasRenderingContext2D | null | undefined;

export function widthOf(text: string): number {
  ruler ??= document.createElement("canvas").getContext("2d");
  if (!ruler) return 0.6 * fontSize * text.length;
  ruler.font = `${fontSize}px ${fontFamily}`;
  return ruler.measureText(text).width;
}

/** Cut in the middle, since names often differ only at their ends. */
export function shortened(text: string, width: number): string {
  const letters = [...text];
  const fitting = Math.floor((letters.length * width) / widthOf(text));
  if (!(fitting < letters.length)) return text;
  const half = Math.max(1, Math.floor((fitting - 1) / 2));
  return [...letters.slice(0, half), "…", ...letters.slice(-half)].join("");
}
