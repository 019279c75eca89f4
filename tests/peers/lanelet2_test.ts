import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { findMapConfig, loadLaneletMap, saveLaneletMap, TownMap } from "../../mod.ts";
import { pythonWith, run } from "../bench/harness.ts";
import { inFolder } from "../map/lanelet/osm_text.ts";
import { forwardLinks, sampleMaps } from "../map/lanelet/sample_maps.ts";

Deno.test(
  "Lanelet2 loads saved maps with no errors, and finds the same successors and lights",
  inFolder((folder) => {
    const maps = [...sampleMaps(), new TownMap(findMapConfig("roadbook_town")!.laneletMap!)];
    const paths = maps.map((map, i) =>
      saveLaneletMap(map, `${folder}/${i}.osm`, { junctions: ["light", "stop", "yield"] })
    );
    const script = fileURLToPath(new URL("lanelet2_successors.py", import.meta.url));
    const found = JSON.parse(run(pythonWith("lanelet2", "lanelet2==1.2.3"), script, ...paths));
    maps.forEach((map, i) => {
      const rules = [...loadLaneletMap(paths[i]).lanelets.values()].flatMap((lanelet) => lanelet.regulatoryElements);
      const lights = rules.filter(({ attributes }) => attributes.subtype === "traffic_light").length;
      assert.deepEqual(found[i], { errors: [], successors: forwardLinks(map), lights });
    });
    assert.equal(found[0].lights, 12); // Four arms of three lanes.
  }),
);
