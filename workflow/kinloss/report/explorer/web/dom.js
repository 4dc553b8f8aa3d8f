// Views describe elements, and `patch` changes the page to match. Elements stay in place, so a
// slider keeps its drag and its focus. Text is only ever set as text, never read as markup.

/** An element's description. Children may be nested in arrays; false, null and "" are skipped. */
function h(tag, attributes = {}, ...children) {
  return { tag, attributes, children: children.flat(Infinity).filter(Boolean) };
}

function patch(parent, children) {
  children.forEach((child, position) => {
    const old = parent.childNodes[position];
    const node = fits(old, child) ? old : create(parent, child);
    if (!old) parent.append(node);
    else if (node !== old) old.replaceWith(node);
    if (child.tag) update(node, child);
    else node.data = child;
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

function fits(node, child) {
  if (!child.tag) return node instanceof Text;
  return node?.localName === child.tag && node.id === (child.attributes.id ?? "");
}

function create(parent, { tag }) {
  if (!tag) return new Text();
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  return document.createElementNS(space, tag);
}

function update(node, { attributes, children }) {
  const before = node.described ?? {};
  for (const name of Object.keys({ ...before, ...attributes })) {
    const value = attributes[name] ?? null;
    if (name.startsWith("on")) node[name] = value;
    else if (value === null) node.removeAttribute(name);
    else if (value !== before[name]) node.setAttribute(name, value);
  }
  node.described = attributes;
  patch(node, children);
  // Once a user has touched a control, its attribute no longer moves it.
  if ("value" in attributes) node.value = attributes.value;
}

/** The studies' texts mark names with backticks. */
function prose(text) {
  return text.split("`").map((part, position) => (position % 2 ? h("code", {}, part) : part));
}
