-- How does the work on Theorem 2's gadget grow with the formula, and how far above its bound does a
-- false formula land?
--     mssp run examples/gadgets.lua [MOST_VARIABLES]
local mssp = require "mssp"

print("variables  seed  planted  states  true?  optimum - B  seconds")
for variables = 4, tonumber(... or 7) do
    for seed = 1, 2 do
        for _, planted in ipairs { true, false } do
            local recipe = { variables = variables, clauses = variables, exactly_one = true,
                planted = planted, seed = seed }
            local formula <close> = assert(mssp.generate.qbf_formula(recipe))
            local model <close>, bound = assert(mssp.generate.qbf(formula, { exactly_one = true }))
            local instance <close> = assert(mssp.instance(model))
            local result = assert(mssp.solve(instance,
                { solver = "coorhit", exact = true, name = "qbf", parameters = recipe }))
            local verdict = mssp.verdict(result, bound)
            assert(verdict == "yes" or not planted, "a planted formula is true")
            local numerator, denominator = bound:match("(%d+)/(%d+)")
            local excess = result.value - tonumber(numerator .. ".0") / tonumber(denominator .. ".0")
            print(("%9d %5d %8s %7d %6s %12s %8.3f"):format(variables, seed, planted, model:states(),
                verdict, verdict == "yes" and "0" or excess < 1e-12 and "< 1e-12"
                or ("%.1e"):format(excess), result.seconds))
        end
    end
end
