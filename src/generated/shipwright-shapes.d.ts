// Types for the module that `npm run build` makes from schemas/shipwright.json.

/** Its definitions, as JSON. */
export const SHIPWRIGHT_SHAPES: string
