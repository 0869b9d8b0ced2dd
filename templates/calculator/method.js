// The arithmetic of ethanol_is.method.strength, on the coefficients that it hands over.

function polynomial(coefficients, x) {
  return coefficients.reduceRight((total, coefficient) => total * x + coefficient, 0);
}

function densityKgM3(massFraction, temperatureC = 20) {
  const warmer = temperatureC - 20;
  const mixed = data.oiml.c.map((row) => massFraction * polynomial(row, massFraction));
  const byTemperature = polynomial(data.oiml.b, warmer) + polynomial(mixed, warmer);
  return polynomial(data.oiml.a, massFraction) + warmer * byTemperature;
}

function bisect(isTooLow) {
  let [low, high] = [0, 1];
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    [low, high] = isTooLow(middle) ? [middle, high] : [low, middle];
  }
  return (low + high) / 2;
}

function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

// Each congener is [kg per kg of ethanol, pure density in kg/m³]. With none, the apparent strength.
function strengthPct(density, temperatureC, congeners) {
  const densityAt20 = densityKgM3(bisect((p) => densityKgM3(p, temperatureC) > density));
  const mass = sum(congeners.map(([kg]) => kg));
  const volume = sum(congeners.map(([kg, pure]) => kg / pure));
  const totalVolume = (p) => 1 / densityKgM3(p) + p * volume;
  const fraction = bisect((p) => (1 + p * mass) / totalVolume(p) > densityAt20);
  return (100 * fraction) / densityKgM3(1) / totalVolume(fraction);
}

function atMost(value, limit) {
  return Number((value - limit).toFixed(data.noiseDigits)) <= 0;
}
