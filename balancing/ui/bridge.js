// The script that Streamlit runs for every component. It hands over to the module that bridge.py
// names, which the browser finds through the import map that server.py puts into the page.

export default async function mount({ data, parentElement, setTriggerValue }) {
  const module = await import(data.module);
  const send = (event, value) => setTriggerValue(event, { value });
  return module.default({ data, parentElement, send });
}
