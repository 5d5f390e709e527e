// A worker. The page puts the program's bindings in front of this text, and sends it the compiled program first.

{
  /** The message of the last panic. The error that follows one says only "unreachable". */
  let panic = "";
  /** @type {(request: Uint8Array) => void} */
  let receive = () => {};
  /** @type {Promise<Exports> | undefined} */
  let program;

  const host = {
    report_panic: (/** @type {string} */ message) => void (panic = message),
    serve: (/** @type {typeof receive} */ receiver) => void (receive = receiver),
    reply(/** @type {Uint8Array} */ view) {
      const bytes = view.slice();
      postMessage({ bytes }, { transfer: [bytes.buffer] });
    },
  };
  Object.assign(globalThis, { host });

  onmessage = async ({ data }) => {
    try {
      const exports = await (program ??= wasm_bindgen({ module_or_path: data }));
      if (data.request) {
        receive(data.request);
        exports.__indirect_function_table.get(data.entry)();
      }
    } catch (error) {
      // Nothing more may run in a program that has stopped half way.
      program = new Promise(() => {});
      postMessage({ cause: panic || `${error}; the browser may be out of memory` });
    }
  };
}
