import { InputError } from "@firstpass/core";
import { checkBytes } from "../limits.ts";

const marks: [mark: number[], encoding: string][] = [
  [[0xef, 0xbb, 0xbf], "UTF-8"],
  [[0xff, 0xfe, 0, 0], "UTF-32LE"],
  [[0, 0, 0xfe, 0xff], "UTF-32BE"],
  [[0xff, 0xfe], "UTF-16LE"],
  [[0xfe, 0xff], "UTF-16BE"],
];

/** Bytes 0x80 to 0x9F of Windows-1252. Some versions of Node 20 decode them as Latin-1 control characters. */
const windowsExtras = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function startsWith(bytes: Uint8Array, mark: readonly number[]): boolean {
  return mark.every((byte, i) => bytes[i] === byte);
}

/** The text of a file, without a byte-order mark and with "\n" ending its lines. */
export function decodeText(bytes: Uint8Array, name: string, encoding?: string): string {
  return decode(bytes, name, encoding, true).text;
}

/** A byte-order mark outranks `stated`. With neither, it is UTF-16 by its zero bytes, UTF-8, or else Windows-1252. */
export function decode(
  bytes: Uint8Array,
  file: string,
  stated?: string,
  lenient = false,
): { text: string; encoding: string } {
  checkBytes(bytes.length, file);
  const known = marks.find(([mark]) => startsWith(bytes, mark))?.[1] ?? stated ?? unmarkedUtf16(bytes);
  let encoding = known ?? "UTF-8";
  let text = decodeAs(bytes, encoding, file);
  if (text === undefined && !known) {
    text = damagedUtf8(bytes);
    // In a script a stray byte is most likely in a comment. In trials it would make a new subject or level.
    if (text !== undefined && !lenient)
      throw new InputError(
        "The file is UTF-8, but has a byte here that is not. Retype that character, or set data.format.encoding.",
        { file, line: lineOf(text, "\ufffd") },
      );
    text ??= decodeAs(bytes, (encoding = "Windows-1252"), file);
  }
  if (text === undefined) throw new InputError(`It is not valid ${encoding} text. Save it again as UTF-8.`, { file });
  if (text.includes("\0"))
    throw new InputError(
      "A NUL byte stands here, so the file is damaged or not text. Remove it, or save the file as plain text.",
      {
        file,
        line: lineOf(text, "\0"),
      },
    );
  if (text.includes("\r")) text = text.replaceAll(/\r\r?\n|\r/g, "\n");
  // Joined files carry marks in their middle, and DOS programs end a file with Ctrl-Z.
  if (text.includes("\ufeff")) text = text.replaceAll("\ufeff", "");
  return { text: text.endsWith("\x1a") ? text.slice(0, -1) : text, encoding };
}

const lineOf = (text: string, mark: string): number => text.slice(0, text.indexOf(mark)).split("\n").length;

/** The text, if it is mostly valid UTF-8 and so would turn to gibberish as Windows-1252. */
function damagedUtf8(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes);
  const start = text.slice(0, 4_000_000);
  const [broken, foreign] = [/\ufffd/g, /[^\p{ASCII}]/gu].map((pattern) => start.match(pattern)?.length ?? 0);
  return foreign - broken > broken ? text : undefined;
}

function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const length = Math.min(bytes.length, 2000);
  const zeros = [0, 0];
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (Math.max(...zeros) <= length / 4) return undefined;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

function decodeAs(bytes: Uint8Array, encoding: string, file: string): string | undefined {
  if (/^utf-?32/i.test(encoding)) return decodeUtf32(bytes, !/be$/i.test(encoding));
  const decoder = decoderFor(encoding, file);
  try {
    const text = decoder.decode(bytes);
    if (decoder.encoding !== "windows-1252") return text;
    return text.replaceAll(/[\x80-\x9f]/g, (control) => windowsExtras[control.charCodeAt(0) - 0x80]);
  } catch {
    return undefined;
  }
}

function decoderFor(encoding: string, file: string): TextDecoder {
  // Python's and R's names for encodings that the web knows by others.
  const label = encoding.replace(/-(sig|bom)$/i, "").replace(/^latin[-_]/i, "latin");
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    const examples = "utf-8, utf-16le, windows-1250, windows-1252, macintosh or shift_jis";
    throw new InputError(`The encoding "${encoding}" is unknown. Use a name such as ${examples}.`, { file });
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 4) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    if (point > 0x10ffff) return undefined;
    text += String.fromCodePoint(point);
  }
  return text;
}
