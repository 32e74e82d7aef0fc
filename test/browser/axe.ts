import axe from 'axe-core';

/** What axe finds serious or critical on the page as it stands, in both themes. */
export async function seriousFaults(page) {
  await page.evaluate(axe.source);
  return page.evaluate(async () => {
    const faults = [];
    const { dataset } = document.documentElement;
    for (const [theme, rules] of [
      ['dark', { runOnly: ['color-contrast', 'link-in-text-block'] }],
      ['light', {}],
    ]) {
      dataset.theme = theme;
      const { violations } = await globalThis.axe.run({ ...rules, resultTypes: ['violations'] });
      for (const { id, impact, nodes } of violations)
        if (['serious', 'critical'].includes(impact))
          faults.push(`${location.pathname}, ${theme}: ${id} at ${nodes[0].html.slice(0, 120)}`);
    }
    return faults;
  });
}
