// An XML file as elements that know their namespace and their line.
import { XmlDocumentType, XmlElement, XmlError, XmlText, parseXml } from "@rgrove/parse-xml";
import { LIMITS } from "../limits.js";
import { MechanismError, type Excerpt, type Place } from "../mechanism/excerpt.js";

export interface Element extends Place {
  /** Without its prefix. */
  readonly name: string;
  readonly namespace: string;
  /** By their names as they are written. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly Element[];
  /** The text before each child, and after the last. */
  readonly texts: readonly string[];
}

const TOO_DEEP = `elements are nested more than ${LIMITS.elementDepth} deep, which is the limit.`;

class TreeBuilder {
  /** Elements are visited in the order of the text, so lines are counted as that goes. */
  private line = 1;
  private nextBreak: number;

  constructor(private readonly source: Excerpt) {
    this.nextBreak = source.text.indexOf("\n");
  }

  placeOf(offset: number): Place {
    while (this.nextBreak !== -1 && this.nextBreak < offset) {
      this.line++;
      this.nextBreak = this.source.text.indexOf("\n", this.nextBreak + 1);
    }
    return { file: this.source.file, line: this.line };
  }

  /** `outer` has the namespace of each prefix, and the default one under "". */
  build(node: XmlElement, outer: ReadonlyMap<string, string>, depth: number): Element {
    const place = this.placeOf(node.start);
    if (depth > LIMITS.elementDepth) throw new MechanismError(place, TOO_DEEP);
    const attributes = new Map(Object.entries(node.attributes));
    const declared = namespacesIn(attributes);
    const namespaces = declared.size > 0 ? new Map([...outer, ...declared]) : outer;
    const [name, prefix = ""] = node.name.split(":").reverse();
    const children: Element[] = [];
    const texts = [""];
    for (const child of node.children) {
      if (child instanceof XmlText) texts[children.length] += child.text;
      if (!(child instanceof XmlElement)) continue;
      children.push(this.build(child, namespaces, depth + 1));
      texts.push("");
    }
    const namespace = namespaces.get(prefix) ?? prefix;
    return { ...place, name, namespace, attributes, children, texts };
  }
}

/** Those that an element's attributes declare, by their prefixes. */
export function namespacesIn(attributes: Element["attributes"]): Map<string, string> {
  const declarations = [...attributes].filter(([key]) => /^xmlns(:|$)/.test(key));
  return new Map(declarations.map(([key, value]) => [key.slice("xmlns:".length), value]));
}

/** The root. The parser knows only XML's own five entities, and opens no other file. */
export function readXml({ file, text: written }: Excerpt): Element {
  // Editors leave blank lines before the declaration, which XML forbids.
  const text = written.replace(/^\s*<\?xml\s[^>]*\?>/, (all) => all.replace(/\S/g, " "));
  const builder = new TreeBuilder({ file, line: 1, text });
  try {
    const { children, root } = parseXml(text, { includeOffsets: true, preserveDocumentType: true });
    const type = children.find((node) => node instanceof XmlDocumentType);
    if (type?.internalSubset?.trim())
      throw new MechanismError(
        builder.placeOf(type.start),
        "<!DOCTYPE> has declarations, which SBML does not allow. Write out what they stand for.",
      );
    return builder.build(root as XmlElement, new Map(), 0);
  } catch (error) {
    // The parser calls itself for each level.
    if (error instanceof RangeError) throw new MechanismError({ file, line: 1 }, TOO_DEEP);
    if (!(error instanceof XmlError)) throw error;
    const [reason] = error.message.split(" (line ");
    throw new MechanismError({ file, line: error.line }, `this is not well-formed XML. ${reason}.`);
  }
}
