/* global axe, shape */
/* exported judge */

/**
 * The page's shape, and a line for each fault that axe-core finds: by its usual rules, and by the size of targets.
 * @param {(setTimeout: Function) => void} loadAxe
 */
async function judge(loadAxe) {
  const judged = shape();
  if (!judged) return [null, []];
  // Timers do not run where scripts are off, and run late in a tab behind another.
  loadAxe((task, delay) => (delay ? setTimeout(task, delay) : Promise.resolve().then(task)));
  const options = { rules: { "target-size": { enabled: true } }, resultTypes: ["violations"], preload: false };
  const { violations } = await axe.run(document, options);
  const faults = violations.flatMap(({ id, nodes }) =>
    nodes.slice(0, 5).map(({ html, failureSummary }) => `${id}: ${html.slice(0, 200)}\n${failureSummary}`),
  );
  return [judged, faults];
}
