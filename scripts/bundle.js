// Runs after tsc. It bundles what dist/ uses of a few large packages into dist/bundled/, and points
// the imports there, so that users need not install them. Only the packages go into the bundles, so
// each of our own modules, and each class in it, still exists once.
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import ts from "typescript";

/** With what they depend on, these are most of an installation, and little of them is used. */
const PACKAGES = ["@observablehq/plot", "apache-arrow", "d3-contour", "linkedom"];

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const bundled = join(dist, "bundled");

const bundleOf = (name) => join(bundled, `${name.split("/").at(-1)}.js`);

/** The names that a module reads as `namespace.name`. Any other use could need any export. */
function namesReadFrom(namespace, source) {
  const names = [];
  const visit = (node) => {
    if (ts.isImportDeclaration(node)) return;
    if (ts.isIdentifier(node) && node.text === namespace) {
      const { parent } = node;
      if (!ts.isPropertyAccessExpression(parent))
        throw new Error(`${source.fileName}: use ${namespace} only as ${namespace}.name.`);
      if (parent.expression === node) names.push(parent.name.text);
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return names;
}

function importedNames({ importClause }, source) {
  const bindings = importClause?.namedBindings;
  const names = importClause?.name ? ["default"] : [];
  if (!bindings) return names;
  if (ts.isNamespaceImport(bindings))
    return [...names, ...namesReadFrom(bindings.name.text, source)];
  return [...names, ...bindings.elements.map((item) => (item.propertyName ?? item.name).text)];
}

/**
 * Points a module's imports at the bundles, and adds the names that it needs to `used`. Only the
 * ends of those lines change, so its source map stays right.
 */
function redirectImports(file, used) {
  let text = readFileSync(file, "utf8");
  if (!PACKAGES.some((name) => text.includes(`"${name}`))) return;
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  // From the last to the first, so that an edit moves nothing that is still to be edited.
  for (const statement of source.statements.filter(ts.isImportDeclaration).reverse()) {
    const specifier = statement.moduleSpecifier;
    if (!used.has(specifier.text)) continue;
    used.get(specifier.text).push(...importedNames(statement, source));
    const path = relative(dirname(file), bundleOf(specifier.text)).replaceAll(sep, "/");
    const quoted = JSON.stringify(path.startsWith(".") ? path : `./${path}`);
    text = text.slice(0, specifier.getStart()) + quoted + text.slice(specifier.end);
  }
  // An import of another form would work in this checkout, and fail only for users.
  for (const { fileName } of ts.preProcessFile(text).importedFiles) {
    if (PACKAGES.some((name) => `${fileName}/`.startsWith(`${name}/`)))
      throw new Error(`${file}: ${fileName} needs a static import of the package's main entry.`);
  }
  writeFileSync(file, text);
}

/** Returns the folders of the packages whose code is in the bundle. */
function writeBundle(name, names) {
  const exported = [...new Set(names)].sort().join(", ");
  const { metafile } = buildSync({
    stdin: { contents: `export { ${exported} } from "${name}";`, resolveDir: root },
    absWorkingDir: root,
    outfile: bundleOf(name),
    bundle: true,
    format: "esm",
    // The browser's versions of these packages run in Node too, but not the other way round.
    platform: "browser",
    target: "es2022",
    // Names are kept, so that a stack trace can be read without a source map.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: `/*! Parts of ${name} and its dependencies. See LICENSES.txt. */` },
    metafile: true,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  return Object.keys(inputs)
    .filter((path) => inputs[path].bytesInOutput > 0)
    .flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
}

function licenceOf(folder) {
  const read = (file) => readFileSync(join(root, folder, file), "utf8").trim();
  const { name, version, license } = JSON.parse(read("package.json"));
  const files = readdirSync(join(root, folder)).filter((file) =>
    /^(licen[cs]e|notice)/i.test(file),
  );
  if (files.length === 0) throw new Error(`${name} has no licence text to ship with its code.`);
  return [`===== ${name} ${version} (${license}) =====`, ...files.sort().map(read)].join("\n\n");
}

rmSync(bundled, { recursive: true, force: true });
const used = new Map(PACKAGES.map((name) => [name, []]));
for (const path of readdirSync(dist, { recursive: true })) {
  if (path.endsWith(".js")) redirectImports(join(dist, path), used);
}
const folders = new Set([...used].flatMap(([name, names]) => writeBundle(name, names)));
writeFileSync(
  join(bundled, "LICENSES.txt"),
  `${[...folders].sort().map(licenceOf).join("\n\n")}\n`,
);
