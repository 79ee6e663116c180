-- How does the work on Theorem 2's gadget grow with the formula, and can floating point decide it?
--     mssp run examples/gadgets.lua [MOST_VARIABLES]
local mssp = require "mssp"

print("variables  seed  planted  states  digits of B  in doubles  exactly  seconds")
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
            local rounded = assert(mssp.solve(instance, { solver = "coorhit", store = false }))
            print(("%9d %5d %8s %7d %12d %11s %8s %8.3f"):format(variables, seed, planted,
                model:states(), #bound:match("%d+$"), mssp.verdict(rounded, bound), verdict,
                result.seconds))
        end
    end
end
