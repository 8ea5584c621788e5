package bdd

// Plan says which variables a product quantifies, and how it renames the others.
type Plan struct {
	number   uint32
	quantify []int
	rename   map[int]int
	inverted bool // the variables that are not listed are the ones to quantify

	order int     // the order of variables that the rest was worked out for
	image []int32 // by level: the level that it becomes, or quantified
	end   uint32  // from this level on nothing changes
}

const quantified = -1

// Plan prepares to quantify some variables and then rename others. A variable must be renamed within its Block, and
// never past another that the result depends on.
func (m *Manager) Plan(quantify []int, rename map[int]int) *Plan {
	m.plans++
	return &Plan{number: firstPlan + m.plans, quantify: quantify, rename: rename, order: -1}
}

// Keep prepares to quantify all variables but some.
func (m *Manager) Keep(variables []int) *Plan {
	p := m.Plan(variables, nil)
	p.inverted = true
	return p
}

func (m *Manager) prepare(p *Plan) *Plan {
	if p.order == m.orders {
		return p
	}
	p.order, p.image, p.end = m.orders, make([]int32, len(m.levels)), 0
	for level := range p.image {
		p.image[level] = int32(level)
	}
	for from, to := range p.rename {
		p.image[m.levels[from]], p.end = int32(m.levels[to]), max(p.end, m.levels[from]+1)
	}
	for _, variable := range p.quantify {
		p.image[m.levels[variable]], p.end = quantified, max(p.end, m.levels[variable]+1)
	}
	if p.inverted {
		for level, image := range p.image {
			if p.image[level] = quantified; image == quantified {
				p.image[level] = int32(level)
			}
		}
		p.end = uint32(len(p.image))
	}
	return p
}

// Product is the intersection of s and t, quantified existentially and renamed as planned.
func (s Set) Product(t Set, plan *Plan) Set {
	return s.manager.run(func() edge { return s.manager.product(s.edge, t.edge, s.manager.prepare(plan)) })
}

// Apply quantifies and renames s as planned.
func (s Set) Apply(plan *Plan) Set { return s.Product(s, plan) }

func (m *Manager) product(a, b edge, plan *Plan) edge {
	a, b = min(a, b), max(a, b)
	switch {
	case a == zero || a == b^1:
		return zero
	case b == one:
		return one
	case a == b:
		a = one
	}
	if e := m.entry(a, b, plan.number); e.a == a && e.b == b && e.operation == plan.number {
		return e.result
	}
	level, a0, a1, b0, b1 := m.split(a, b)
	if level >= plan.end {
		return m.and(a, b)
	}
	m.tick()
	result := m.product(a0, b0, plan)
	if image := plan.image[level]; image != quantified {
		high := m.product(a1, b1, plan)
		if result != high && uint32(image) >= min(m.nodes[result>>1].level, m.nodes[high>>1].level) {
			panic("bdd: a renaming changes the order of variables")
		}
		result = m.make(uint32(image), result, high)
	} else if result != one {
		result = m.or(result, m.product(a1, b1, plan))
	}
	*m.entry(a, b, plan.number) = entry{a, b, plan.number, result}
	return result
}
