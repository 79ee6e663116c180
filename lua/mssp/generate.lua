--- `mssp.generate`: the paper's models, and random formulas for its gadgets.
local arguments = require "mssp.arguments"
local core = require "mssp.core"

local generate = {}

local flag = arguments.flag

--- The paper's city.
---@param city {length: integer, width: integer?, congestion: number?, seed: integer?}
---@return mssp.Model?
---@return string? message
function generate.city(city)
    city = arguments.check(city, { "length", "width", "congestion", "seed" })
    return core.generate_city(city.length, city.width or 5, city.congestion or 0.2, city.seed or 1)
end

--- Fig. 1: two agents do best on different routes.
---@return mssp.Model?
---@return string? message
function generate.two_routes()
    return core.generate_two_routes()
end

--- Two agents whose best memoryless profile is randomised.
---@return mssp.Model?
---@return string? message
function generate.randomness()
    return core.generate_randomness()
end

--- Theorem 4: two agents that do better with n + 1 memory states than with n.
---@param family {n: integer}
---@return mssp.Model?
---@return string? message
function generate.memory(family)
    return core.generate_memory(arguments.check(family, { "n" }).n)
end

--- Theorem 7: two agents whose price of autonomy grows linearly in rho.
---@param family {rho: integer, halves: boolean?}
---@return mssp.Model?
---@return string? message
function generate.price(family)
    family = arguments.check(family, { "rho", "halves" })
    return core.generate_price(family.rho, flag(family, "halves"))
end

--- Theorem 2: the coordinated optimum is at most the bound just if the formula is true.
---@param formula mssp.Formula
---@param options? {exactly_one: boolean?}
---@return mssp.Model?
---@return string bound_or_message
function generate.qbf(formula, options)
    options = arguments.check(options, { "exactly_one" })
    return core.generate_qbf(formula, flag(options, "exactly_one"))
end

--- Theorem 6: the autonomous optimum is at most the bound just if the formula is satisfiable.
---@param formula mssp.Formula
---@return mssp.Model?
---@return string bound_or_message
function generate.sat(formula)
    return core.generate_sat(formula)
end

---@class mssp.QbfRecipe
---@field variables integer
---@field clauses integer
---@field universals? integer A quarter of the variables by default.
---@field exactly_one? boolean
---@field planted? boolean Make the formula true.
---@field seed? integer

--- A random formula for `qbf`.
---@param recipe mssp.QbfRecipe
---@return mssp.Formula?
---@return string? message
function generate.qbf_formula(recipe)
    recipe = arguments.check(recipe,
        { "variables", "clauses", "universals", "exactly_one", "planted", "seed" })
    return core.generate_qbf_formula(recipe.variables, recipe.clauses, recipe.universals,
        flag(recipe, "exactly_one"), flag(recipe, "planted"), recipe.seed or 1)
end

--- A random formula for `sat`.
---@param recipe {variables: integer, planted: boolean?, seed: integer?}
---@return mssp.Formula?
---@return string? message
function generate.sat_formula(recipe)
    recipe = arguments.check(recipe, { "variables", "planted", "seed" })
    return core.generate_sat_formula(recipe.variables, flag(recipe, "planted"), recipe.seed or 1)
end

return generate
