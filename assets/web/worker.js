// A worker. The page puts the program's bindings in front of this text, and sends it the compiled program first.

{
  /** The message of the last panic. The error that follows one says only "unreachable". */
  let panic = "";
  /** @type {(request: Uint8Array) => void} */
  let receive = () => {};
  /** @type {WebAssembly.Table} */
  let functions;
  /** @type {Promise<unknown> | undefined} */
  let program;

  const host = {
    report_panic: (/** @type {string} */ message) => void (panic = message),
    /** @type {(receiver: typeof receive, table: WebAssembly.Table) => void} */
    serve(receiver, table) {
      [receive, functions] = [receiver, table];
    },
    reply(/** @type {Uint8Array} */ view) {
      const bytes = view.slice();
      postMessage({ bytes }, { transfer: [bytes.buffer] });
    },
  };
  Object.assign(globalThis, { host });

  onmessage = async ({ data }) => {
    try {
      await (program ??= wasm_bindgen({ module_or_path: data }));
      if (data.request) {
        receive(data.request);
        functions.get(data.entry)();
      }
    } catch (error) {
      // Nothing more may run in a program that has stopped half way.
      program = new Promise(() => {});
      postMessage({ cause: panic || `${error}; the browser may be out of memory` });
    }
  };
}
