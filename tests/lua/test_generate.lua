local mssp = require "mssp"
local t = require "testing"

local generate = mssp.generate

local function solve(model, solver, exact)
    local instance <close> = assert(mssp.instance(model))
    return assert(mssp.solve(instance, { solver = solver, exact = exact, store = false }))
end

local function formula(variables, ...)
    return mssp.formula { variables = variables, clauses = { ... } }
end

t.case("the examples have the paper's values", function()
    t.equal(solve(generate.two_routes(), "coorhit", true).exact, "3/2")
    t.equal(solve(generate.two_routes(), "lp", true).exact, "2")
    t.equal(solve(generate.randomness(), "exhaustive", true).exact, "43/13")
    local instance <close> = assert(mssp.instance(generate.randomness()))
    t.near(mssp.solve(instance, { solver = "autohit", init = "random", store = false }).value,
        3.29972213, 1e-4)
end)

t.case("the memory family has the value 4 - 9 / 2^(n+2), but not without memory", function()
    for n = 1, 8 do
        local model, scale = generate.memory { n = n }, 1 << n + 2
        t.equal(model:states(), 2 * n + 5)
        t.equal(solve(model, "coorhit", true).exact, ("%d/%d"):format(4 * scale - 9, scale))
        t.near(solve(model, "response").value, 4 - 9 / scale)
        assert(solve(model, "exhaustive").value > 4 - 9 / scale + 1e-6)
    end
end)

t.case("the price family has its closed forms", function()
    for _, rho in ipairs { 2, 3, 10, 100 } do
        local p, in_left, in_right = 1 / rho, rho ^ -2, rho ^ -4
        local function left(rate)
            return 2 + (1 - rate) / (rate + in_left - rate * in_left)
        end
        local function right(rate)
            return 2 + p * (1 - rate) / (rate + in_right - rate * in_right)
        end
        local function mean(choice)
            return (1 - p) * choice(in_left) + p * choice(in_right)
        end
        local model = generate.price { rho = rho }
        t.near(solve(model, "exhaustive", true).value, math.min(mean(left), mean(right)))
        t.near(solve(model, "coorhit", true).value, mean(function(rate)
            return math.min(left(rate), right(rate))
        end))
    end
end)

t.case("with halves alone, the price of autonomy still grows linearly", function()
    for _, rho in ipairs { 2, 8, 32 } do
        local model = generate.price { rho = rho, halves = true }
        for state = 0, model:states() - 1 do
            for choice = 0, model:choice_count(state) - 1 do
                for _, edge in ipairs(model:successors(state, choice)) do
                    assert(edge.probability == 0.5 or edge.probability == 1)
                end
            end
        end
        local price = solve(model, "exhaustive", true).value / solve(model, "coorhit", true).value
        assert(price > rho / 5 and price < rho, price)
    end
    t.raises("power of 2", generate.price, { rho = 6, halves = true })
end)

t.case("variables tell all states apart", function()
    for _, model in ipairs {
        generate.two_routes(), generate.randomness(), generate.memory { n = 2 },
        generate.price { rho = 8, halves = true }, (generate.qbf(formula(2, { 1, -2 }))),
        (generate.sat(generate.sat_formula { variables = 4 })),
    } do
        local seen = {}
        for state = 0, model:states() - 1 do
            local name = model:describe(state)
            assert(not seen[name], name)
            seen[name] = true
        end
    end
end)

t.case("free variables come first, and unused ones are agents too", function()
    local model = generate.qbf(mssp.formula {
        variables = 4, prefix = { { variable = 1, universal = true } }, clauses = { { 1, 2, 4 } },
    }, { exactly_one = true })
    for agent, variable in ipairs { 2, 3, 4, 1 } do
        t.equal(model:values(model:select("start" .. agent)[1]).variable, variable)
    end
end)

t.case("an unfit clause is named", function()
    local fit, strict = { 1, 2, 3 }, { exactly_one = true }
    t.fails("clause 2 (1 2) is too short", generate.qbf(formula(3, fit, { 1, 2 }), strict))
    t.fails("clause 1 (1 -2 3) has a negation", generate.qbf(formula(3, { 1, -2, 3 }), strict))
    t.fails("clause 2 (1 2 1) repeats", generate.sat(formula(3, fit, { 1, 2, 1 })))
    t.fails("clause 2 (1 2 3 4) has more", generate.qbf(formula(4, fit, { 1, 2, 3, 4 })))
    t.fails("clause 1 () is empty", generate.qbf(formula(1, {})))
    t.fails("no clauses", generate.qbf(formula(3)))
    t.fails("clause 4 (1 2 3) is the fourth", generate.sat(formula(3, fit, fit, fit, fit)))
    t.fails("clause 2 (1 2 3) is the second and last", generate.sat(formula(3, fit, fit)))
    t.fails("variable 4 is in no clause", generate.sat(formula(4, fit, fit, fit)))
    t.fails("universal", generate.sat(generate.qbf_formula { variables = 4, clauses = 4 }))
    assert(generate.qbf(formula(3, { 1, 2, 1, 3, 2 })))
    t.raises("clause 1 has the literal 4", formula, 3, { 4 })
end)

t.case("sizes are refused in advance", function()
    t.fails("past the limit", generate.sat(generate.sat_formula { variables = 354 }))
    t.fails("past the limit", generate.qbf(formula(1000000, { 1 })))
    t.raises("multiple of 3", generate.sat_formula, { variables = 4, planted = true })
end)

t.case("a seed fixes the formula, and a file keeps it", function()
    local function draw(seed)
        return generate.qbf_formula { variables = 9, clauses = 3, universals = 3, seed = seed }
    end
    assert(draw(1):save("one.qdimacs") and draw(2):save("two.qdimacs"))
    assert(t.read("one.qdimacs") ~= t.read("two.qdimacs"))
    t.contains(t.read("one.qdimacs"), "p cnf 9 3\na 1 0\ne 2 3 0\na 4 0\n")
    local loaded <close> = assert(mssp.load_formula("one.qdimacs"))
    t.equal({ loaded:prefix(), loaded:clauses() }, { draw(1):prefix(), draw(1):clauses() })
end)

t.case("DIMACS clauses ignore line ends, and faults are located", function()
    local function load(text)
        return mssp.load_formula(t.write("f.cnf", text))
    end
    t.equal(load("c a\np cnf 3 2\n1 -2\nc b\n3 0 2 0\n%\n0\n"):clauses(), { { 1, -2, 3 }, { 2 } })
    t.fails("f.cnf:1: expected the header", load("1 2 3 0\n"))
    t.fails("f.cnf:3: this is clause 2", load("p cnf 2 1\n1 0\n2 0\n"))
    t.fails("promises 2 clauses", load("p cnf 2 2\n1 0\n"))
    t.fails("clause 1 does not end with 0", load("p cnf 2 1\n1 2\n"))
    t.fails("f.cnf:2: clause 1 has the literal -3", load("p cnf 2 1\n-3 0\n"))
    t.fails("f.cnf:2: expected a literal", load("p cnf 2 1\n1 x 0\n"))
    t.fails("f.cnf:3: variable 1 is quantified twice", load("p cnf 2 1\na 1 0\ne 1 0\n1 0\n"))
    t.fails("closing 0", load("p cnf 2 1\na 1\n1 0\n"))
    t.fails("before all clauses", load("p cnf 2 1\n1 0\na 1 0\n"))
    t.fails("limit", load("p cnf 99999999999 1\n1 0\n"))
end)

t.case("a verdict rests on a fraction, or on a double with a margin", function()
    local function check(status, value, lower_bound, exact, bound, ...)
        local result = { status = status, value = value, lower_bound = lower_bound, exact = exact }
        t.equal({ mssp.verdict(result, bound) }, { ... })
    end
    local huge = ("0"):rep(20000)
    check("optimal", 1.5, 1.5, nil, "3/2", "unknown", true)
    check("optimal", 1.5, 1.5, nil, "1.500000000001", "unknown", true)
    check("optimal", 1.5, 1.5, nil, "1.499999999999", "unknown", true)
    check("optimal", 1.5, 1.5, nil, "1.5000000001", "yes", false)
    check("optimal", 1.5, 1.5, nil, "1.4999999999", "no", false)
    check("optimal", 1.5, 1.5, "3/2", "1.5", "yes", false)
    check("optimal", 1.5, 1.5, "3/2", ("3%s/2%s1"):format(huge, huge:sub(2)), "no", false)
    check("feasible", 1.5, 1.25, "3/2", "1.4", "unknown", false)
    check("limit", math.huge, 1.25, nil, "1e400", "unknown", false)
    check("limit", math.huge, 1.25, nil, "1", "no", false)
    check("infinite", math.huge, math.huge, nil, "1e400", "no", false)
    check("optimal", 0, 0, nil, "0", "yes", false)
    for _, bound in ipairs { "", "1/0", "1/", "1/2/3", "nan", "1 2" } do
        t.fails("expected a number", mssp.verdict({ status = "limit", value = 2, lower_bound = 1 },
            bound))
    end
end)

t.finish()
