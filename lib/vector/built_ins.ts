/** Importing a built-in class is what lets a config name it. A thread that may be given any config imports this. */
import "../engine/mod.ts";
import "../envs/mod.ts";
import "../observations/mod.ts";
import "../policies/mod.ts";
import "../sensors/cameras/mod.ts";
import "../sensors/mod.ts";
