// Making elements and saving files. Strings among an element's children become text, never markup.

const DOWNLOAD_KEPT = 60_000; // milliseconds in which the browser must start to read a download

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Have the browser save a Blob under this file name. */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_KEPT);
}
