/* exported shape */

/**
 * What a page of the gateway's is made of, whatever its words and however many rows it has. Null for any other page.
 */
function shape() {
  const isOwn = document.title.endsWith(" · CBA Gateway") && document.querySelector("link[href*='/assets/style.css']");
  if (!isOwn || document.readyState !== "complete") return null;
  // A form's fields hide its own properties of the same name.
  const own = (element, property) => Reflect.get(Element.prototype, property, element);
  const describe = (element) => {
    const attributes = [...own(element, "attributes")].map(({ name, value }) =>
      ["class", "type", "role", "name"].includes(name) ? `${name}=${value.replace(/[-\da-f]{36}|\d+/g, "")}` : name + !value,
    );
    const children = new Set([...own(element, "children")].map(describe));
    return `${element.localName}[${attributes}]${!element.textContent.trim()}(${[...children]})`;
  };
  return `${innerWidth} ${document.documentElement.lang} ${describe(document.body)}`;
}
