--- Every solver on one instance, and what that proves about the price of autonomy.
local arguments = require "mssp.arguments"
local mssp = require "mssp"
local question = require "mssp.question"

local compare = {}

local SOLVERS = { "sp", "lp", "autohit", "response", "coorhit" }
local DEFAULT_SECONDS = 10

---@class mssp.Comparison
---@field results (mssp.Result|{solver: string, error: string})[] In order of growing strength.
--- The best autonomous value over the best coordinated one lies in this interval. It is missing if
--- both are infinite.
---@field price_of_autonomy? {lower: number, upper: number}

--- Any strategy is a coordinated one, and any bound holds for autonomous agents. With durations
--- rounded to a resolution, coorhit solves another model, and so proves nothing about this one.
local function price_of(results, is_rounded)
    local autonomous = { lower = 0, upper = math.huge }
    local coordinated = { lower = 0, upper = math.huge }
    for _, result in ipairs(results) do
        if not (result.error or is_rounded and result.solver == "coorhit") then
            autonomous.lower = math.max(autonomous.lower, result.lower_bound)
            coordinated.lower = math.max(coordinated.lower, result.coordinated_bound)
            coordinated.upper = math.min(coordinated.upper, result.value)
            if not result.strategy:is_coordinated() then
                autonomous.upper = math.min(autonomous.upper, result.value)
            end
        end
    end
    if coordinated.upper == math.huge then
        return nil
    elseif coordinated.upper == 0 then
        return { lower = 1.0, upper = 1.0 }
    end
    local lower = math.max(1.0, autonomous.lower / coordinated.upper)
    return { lower = lower, upper = math.max(lower, autonomous.upper / coordinated.lower) }
end

--- A solver that refuses the instance gets a row with its message. Ctrl-C skips those that are left.
--- A deadline or a confidence has one method, and so one row.
---@param instance mssp.Instance
---@param given? mssp.Options `time_limit` is for each solver, and 10 by default.
---@return mssp.Comparison
function compare.solvers(instance, given)
    arguments.object(instance, "mssp.Instance")
    local options, results = { time_limit = DEFAULT_SECONDS }, {}
    for key, value in pairs(given or {}) do
        options[key] = value
    end
    if options.solver then
        error("compare runs every solver, so it takes no option solver", 0)
    end
    local has_one_method = question.is_about_chance(instance:question().kind)
    for i, solver in ipairs(has_one_method and { "response" } or SOLVERS) do
        options.solver = solver
        local result, message = mssp.solve(instance, options)
        results[i] = result or { solver = solver, error = message }
        if results[i].interrupted then
            break
        end
    end
    local is_rounded = instance:is_rounded() and instance:resolution() and instance:agents() > 1
    local price = price_of(results, is_rounded)
    return { results = results,
        price_of_autonomy = price and has_one_method and { lower = 1.0, upper = 1.0 } or price }
end

return compare
