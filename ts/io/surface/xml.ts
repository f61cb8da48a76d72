/** The XML of GIFTI and CIFTI. A DTD is never fetched or read, so only XML's own five entities are known. */
import { Parser } from "htmlparser2";
import { describeBytes } from "../../data/arrays.ts";
import type { Label } from "../../data/surface.ts";
import { fileError } from "../../errors.ts";

export interface XmlElement {
  name: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  text: string;
}

const MAX_DEPTH = 32;
/** These two hold for what is in memory at once: one child of the root. */
const MAX_ELEMENTS = 2e6;
const MAX_CHARACTERS = 400e6;

/** Takes a document piece by piece, and hands over the root's children as they end. */
export class XmlStream {
  root: XmlElement | undefined;
  private readonly open: XmlElement[] = [];
  private readonly ended: XmlElement[] = [];
  private readonly decoder = new TextDecoder();
  private readonly parser: Parser;
  private held = { elements: 0, characters: 0 };

  constructor(private readonly name: string) {
    const handlers = {
      onopentag: (tag: string, attributes: Record<string, string>) => this.begin(tag, attributes),
      onclosetag: () => this.close(),
      ontext: (text: string) => {
        if (this.open.length > 1) this.open[this.open.length - 1].text += text;
      },
    };
    this.parser = new Parser(handlers, { xmlMode: true });
  }

  private begin(name: string, attributes: Record<string, string>): void {
    if (this.open.length >= MAX_DEPTH || ++this.held.elements > MAX_ELEMENTS)
      throw fileError(this.name, "its XML has too many elements, or nests them too deeply.", "LIMIT_EXCEEDED");
    const element = { name, attributes, children: [], text: "" };
    this.root ??= element;
    if (this.open.length > 1) this.open[this.open.length - 1].children.push(element);
    this.open.push(element);
  }

  private close(): void {
    const element = this.open.pop();
    if (!element || this.open.length !== 1) return;
    this.ended.push(element);
    this.held = { elements: 0, characters: 0 };
  }

  write(bytes: Uint8Array): XmlElement[] {
    this.held.characters += bytes.length;
    if (this.held.characters > MAX_CHARACTERS)
      throw fileError(this.name, `an XML element may hold at most ${describeBytes(MAX_CHARACTERS)}.`, "LIMIT_EXCEEDED");
    this.parser.write(this.decoder.decode(bytes, { stream: true }));
    return this.ended.splice(0);
  }

  end(): void {
    if (this.root && this.open.length === 0) return;
    const place = this.root ? `inside <${this.open[this.open.length - 1].name.slice(0, 40)}>` : "before any element";
    throw fileError(this.name, `the file is cut short or damaged: its XML ends ${place}.`);
  }
}

export function childrenOf(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

export function childOf(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.name === name);
}

/** The numbers in a text, which white space or commas separate. */
export function numbersIn(text: string, name: string): number[] {
  return (text.match(/[^\s,]+/g) ?? []).map((word) => {
    const number = Number(word.replace(/^([-+]?)inf(inity)?$/i, "$1Infinity"));
    if (Number.isNaN(number) && !/^[-+]?nan$/i.test(word))
      throw fileError(name, `"${word.slice(0, 40)}" stands where a number should.`);
    return number;
  });
}

/** An attribute that must be a whole number, 0 or more. */
export function countIn(element: XmlElement, attribute: string, name: string): number {
  const text = element.attributes[attribute];
  if (text !== undefined && /^\s*\d{1,15}\s*$/.test(text)) return Number(text);
  const fault = text === undefined ? "is missing" : `is "${text.slice(0, 40)}", not a count`;
  throw fileError(name, `${attribute} of <${element.name}> ${fault}.`);
}

const CHANNELS = ["Red", "Green", "Blue", "Alpha"];

export function labelsOf(table: XmlElement | undefined): Label[] {
  return childrenOf(table, "Label").map(({ attributes, text }) => ({
    key: Number(attributes.Key ?? attributes.Index),
    name: text.trim(),
    colour: CHANNELS.map((channel) => Number(attributes[channel] ?? 1)),
  }));
}

export function escaped(text: string | number): string {
  return String(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** `content` is XML already. */
export function tag(
  name: string,
  attributes: Record<string, string | number>,
  content: string | string[] = "",
): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  const inner = Array.isArray(content) ? content.map((child) => `\n${child}`).join("") : content;
  return `<${name}${pairs.join("")}>${inner}</${name}>`;
}

export function labelTable(labels: Label[]): string {
  const label = ({ key, name, colour }: Label): string =>
    tag(
      "Label",
      { Key: key, ...Object.fromEntries(CHANNELS.map((channel, i) => [channel, colour[i] ?? 1])) },
      escaped(name),
    );
  return tag("LabelTable", {}, labels.map(label));
}

export function xmlDocument(root: string): Uint8Array {
  return new TextEncoder().encode(`<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`);
}
