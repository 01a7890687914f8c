const LEFT = 290;
const SCALE = 250;
const LONGEST = 1.7;
const ROW = 26;

/** Draws each ratio as a bar, with its spread. `names` maps a contender to its label. */
export function drawChart(results, names) {
  const bars = results.flatMap(({ title, ratios }) =>
    ratios.map((ratio, index) => ({ ...ratio, title: index ? '' : title })),
  );
  const height = bars.length * ROW + 70;
  const x = (ratio) => (LEFT + Math.min(ratio, LONGEST) * SCALE).toFixed(1);
  const rows = bars.map(({ title, peer, ratio, low, high }, index) => {
    const y = 44 + index * ROW;
    return [
      `<text x="${LEFT - 10}" y="${y + 12}" text-anchor="end">${title}</text>`,
      `<path d="M${LEFT} ${y + 8}H${x(ratio)}" stroke-width="16" stroke="${ratio < 1 ? '#2f855a' : '#b7791f'}"/>`,
      `<path d="M${x(low)} ${y + 8}H${x(high)}" stroke="#1a202c"/>`,
      `<text x="${LEFT + LONGEST * SCALE + 12}" y="${y + 12}">${ratio.toFixed(ratio < 0.01 ? 3 : 2)} × ${names[peer]}</text>`,
    ].join('');
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 950 ${height}" width="950" height="${height}" role="img" aria-label="Our time as a ratio of a peer's" font-family="system-ui, sans-serif" font-size="13" fill="#1a202c">
<rect width="950" height="${height}" rx="8" fill="#fff"/>
<text x="${x(1)}" y="24" text-anchor="middle">faster ← 1.0 → slower</text>
${rows.join('\n')}
<path d="M${x(1)} 32V${height - 28}" stroke="#4a5568" stroke-dasharray="3"/>
<text x="${LEFT}" y="${height - 10}" fill="#4a5568">Black: the middle half of the samples. Bars are cut at ${LONGEST}.</text>
</svg>
`;
}
