// Deno's end of deno.ts. It exits when its input ends, even in the middle of a call.
import { answer } from "./call.page.js";

declare const Deno: {
  stdin: { readable: ReadableStream<BufferSource> };
  exit(): never;
};

const reply = console.log;
console.log = console.error;

let unfinished = "";
for await (const text of Deno.stdin.readable.pipeThrough(new TextDecoderStream())) {
  const requests = (unfinished + text).split("\n");
  unfinished = requests.pop() as string;
  for (const request of requests) void answer(request).then((outcome) => reply("%s", outcome));
}
Deno.exit();
