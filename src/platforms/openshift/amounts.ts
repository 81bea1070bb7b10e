import type { Path } from '../../common/path.js'
import type { ResourceRequirements } from '../../generated/api.js'
import { parseQuantity } from '../../model/quantity.js'

export interface Amount {
  path: Path
  list: 'limits' | 'requests'
  name: string
  text: string
  thousandths: bigint | undefined
}

/** Those of the named resources; by default, all. */
export function amountsOf(resources: ResourceRequirements | undefined, names?: string[]): Amount[] {
  const amounts: Amount[] = []
  for (const list of ['limits', 'requests'] as const) {
    const quantities = resources?.[list] ?? {}
    for (const name of names ?? Object.keys(quantities)) {
      const quantity = quantities[name]
      if (quantity === undefined) continue
      const path = ['spec', 'resources', list, name]
      amounts.push({ path, list, name, text: String(quantity), thousandths: parseQuantity(quantity) })
    }
  }
  return amounts
}
