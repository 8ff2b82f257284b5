// ABI version 1. The `minimal` runtime collects garbage only when told to, so both buffers stay put during a call.
// json-as hides the exports of a file named assembly/index.ts, hence this name.

import { JSON } from "json-as";
import { decide } from "./policy";
import { Input } from "./types";

let buffer: ArrayBuffer = new ArrayBuffer(0);

export function cba_abi_version(): i32 {
  return 1;
}

export function cba_alloc(len: i32): usize {
  buffer = new ArrayBuffer(len);
  return changetype<usize>(buffer);
}

export function cba_decide(ptr: usize, len: i32): u64 {
  const input = JSON.parse<Input>(String.UTF8.decodeUnsafe(ptr, len));
  buffer = String.UTF8.encode(JSON.stringify(decide(input)));
  __collect();
  return (u64(changetype<usize>(buffer)) << 32) | u64(buffer.byteLength);
}

// biome-ignore lint/correctness/noUnusedVariables: asconfig.json puts it in place of the import `env.abort`.
function trap(_message: string | null, _file: string | null, _line: u32, _column: u32): void {
  unreachable();
}
