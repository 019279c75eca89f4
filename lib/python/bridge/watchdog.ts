/** A Worker that ends the process when Python dies. The main thread may be stuck in an env, or a fork may hold its pipe. */
const parent = Number(new URL(import.meta.url).searchParams.get("parent"));

setInterval(() => Deno.ppid !== parent && Deno.kill(Deno.pid, "SIGKILL"), 250);
