/** XMLBIF 0.3. */
import { type Network, type NetworkVariable, type Numbered, tableOf } from "../../data/network.ts";
import { fileError } from "../../errors.ts";
import { numbersIn, type XmlElement, XmlStream } from "../surface/xml.ts";

const within = (parent: XmlElement, ...tags: string[]): XmlElement[] =>
  parent.children.filter(({ name }) => tags.includes(name.toUpperCase()));
const texts = (parent: XmlElement, ...tags: string[]): string[] =>
  within(parent, ...tags).map(({ text }) => text.trim());

export function readXmlBif(text: string, source: string): Network {
  const stream = new XmlStream(source);
  // A document type with declarations of its own is not for the parser.
  const body = text.slice(Math.max(0, text.search(/<BIF[\s>]/i)));
  const network = stream.write(new TextEncoder().encode(body)).find(({ name }) => name.toUpperCase() === "NETWORK");
  stream.end();
  if (!network) throw fileError(source, "this XML has no <NETWORK>, so it is not XMLBIF.", "UNSUPPORTED_FORMAT");
  const variables = within(network, "VARIABLE").map(
    (own): NetworkVariable => ({ name: texts(own, "NAME")[0], states: texts(own, "OUTCOME", "VALUE") }),
  );
  const named = new Map(variables.map((own) => [own.name, own]));
  for (const definition of within(network, "DEFINITION", "PROBABILITY")) {
    const [[name], [table]] = [texts(definition, "FOR"), texts(definition, "TABLE")];
    const own = named.get(name);
    if (!own || own.parents)
      throw fileError(
        source,
        own ? `"${name}" is defined twice.` : `a <DEFINITION> is for the unknown variable "${name}".`,
      );
    Object.assign(own, { parents: texts(definition, "GIVEN"), table: table ? numbersIn(table, source) : undefined });
  }
  return { variables };
}

export function encodeXmlBif(network: Numbered): string {
  const tagged =
    (tag: string) =>
    (text: string): string =>
      `<${tag}>${text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</${tag}>`;
  const { names, states, scopes } = network;
  const variables = names.map(
    (name, i) =>
      `<VARIABLE TYPE="nature">${tagged("NAME")(name)}${states[i].map(tagged("OUTCOME")).join("")}</VARIABLE>\n`,
  );
  const tables = scopes.map((scope, i) => {
    const given = scope.slice(0, -1).map((own) => tagged("GIVEN")(names[own]));
    return `<DEFINITION>${tagged("FOR")(names[i])}${given.join("")}<TABLE>${tableOf(network, i).join(" ")}</TABLE></DEFINITION>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<BIF VERSION="0.3">\n<NETWORK>\n<NAME>unknown</NAME>\n${variables.join("")}${tables.join("")}</NETWORK>\n</BIF>\n`;
}
