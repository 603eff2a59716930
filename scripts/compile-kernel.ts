import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

/** Compiles `assembly/` as `asconfig.json` says, with any further entry files. */
export async function compileKernel(...entries: string[]): Promise<Uint8Array> {
  let compiled: Uint8Array | undefined;
  const { error, stderr } = await asc.main([...entries, '--outFile', 'kernel.wasm'], {
    writeFile(_name, contents) {
      if (typeof contents !== 'string') compiled = contents;
    },
  });
  if (error || !compiled) throw new Error(`The kernel does not compile.\n${stderr.toString()}`);
  return inlineLeaves(compiled);
}

/** V8 inlines no WebAssembly in Node 20, and a call spills every vector, so Binaryen does it here. */
function inlineLeaves(bytes: Uint8Array): Uint8Array {
  const module = binaryen.readBinary(bytes);
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } = binaryen.Features;
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setFlexibleInlineMaxSize(200);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  module.optimize();
  return module.emitBinary();
}
