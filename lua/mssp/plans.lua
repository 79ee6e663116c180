--- Strategies that a script spells out. Whatever is wrong with one raises.
local arguments = require "mssp.arguments"
local core = require "mssp.core"

local build = {}

--- MSSP_WAIT.
local WAIT = 0xFFFFFFFF

--- Exactly one of `choose`, `weights` and `logits`. The lists have a number for each choice of the
--- model, at model:first_choice(state) + choice + 1; with memory, as in a strategy file.
---@class mssp.PlanSpec
---@field choose? fun(state: integer): integer|string A choice, by position or by action.
---@field departures? {step: integer, state: integer, choice: integer}[] Exceptions to `choose`.
---@field weights? number[] The chance of each choice.
---@field memory? integer The memory states that `weights` are for.
---@field logits? number[] The chances are their softmax in each state.

local function position_of(model, state, choice)
    if type(choice) ~= "string" then
        return choice or error(("choose gave no choice for state %d"):format(state), 0)
    end
    for position = 0, model:choice_count(state) - 1 do
        if model:action(state, position) == choice then
            return position
        end
    end
    error(("state %d has no action '%s'"):format(state, choice), 0)
end

local function softmax(model, logits)
    if #arguments.list(logits, "logits") ~= model:choices() then
        error(("expected %d logits, not %d"):format(model:choices(), #logits), 0)
    end
    local weights = {}
    for state = 0, model:states() - 1 do
        local first = model:first_choice(state) + 1
        local last, peak, total = first + model:choice_count(state) - 1, -math.huge, 0
        for i = first, last do
            peak = math.max(peak, logits[i])
        end
        for i = first, last do
            weights[i] = math.exp(logits[i] - peak)
            total = total + weights[i]
        end
        for i = first, last do
            weights[i] = weights[i] / total
        end
    end
    return weights
end

local function lay_out(model, plan)
    plan = arguments.check(plan, { "choose", "departures", "weights", "memory", "logits" })
    if (plan.choose and 1 or 0) + (plan.weights and 1 or 0) + (plan.logits and 1 or 0) ~= 1 then
        error("a plan needs exactly one of choose, weights and logits", 0)
    end
    local choices, departures = {}, {}
    for state = 0, plan.choose and model:states() - 1 or -1 do
        choices[state + 1] = position_of(model, state, plan.choose(state))
    end
    for _, departure in ipairs(arguments.list(plan.departures or {}, "departures")) do
        arguments.check(departure, { "step", "state", "choice" })
        for _, key in ipairs { "step", "state", "choice" } do
            departures[#departures + 1] = departure[key] or error("a departure needs a " .. key, 0)
        end
    end
    return { choices, plan.logits and softmax(model, plan.logits) or plan.weights, plan.memory or 1,
        departures }
end

--- The distinct plans, each agent's among them, and whether any watches the clock.
local function lay_out_all(model, plans)
    local distinct, numbers, assigned, has_departures = {}, {}, {}, false
    for agent, plan in ipairs(arguments.list(plans, "plans")) do
        if not numbers[plan] then
            numbers[plan], distinct[#distinct + 1] = #distinct, lay_out(model, plan)
            has_departures = has_departures or #(plan.departures or {}) > 0
        end
        assigned[agent] = numbers[plan]
    end
    return distinct, assigned, has_departures
end

---@param model mssp.Model
---@param plans mssp.PlanSpec[] One for each agent. Agents that get the same table share the plan.
---@return mssp.Strategy
function build.profile(model, plans)
    arguments.object(model, "mssp.Model")
    local distinct, assigned = lay_out_all(model, plans)
    return core.profile(model, distinct, assigned)
end

--- Each list has an entry for each agent, as from `strategy:row`.
---@class mssp.RowSpec
---@field states integer[]
---@field choices (integer|string|false)[] By position or by action; false for an agent that waits.
---@field progress? mssp.RowProgress By default nobody is under way.
---@field step? integer For a cap, the step or tick at which alone it holds; in all rows or none.

---@class mssp.StrategySpec
---@field plans mssp.PlanSpec[] One for each agent.
---@field rows? mssp.RowSpec[] The table of a coordinated strategy.

local function add_row(columns, model, row, is_timed)
    local agents = #columns.teams
    row = arguments.check(row, { "states", "choices", "progress", "step" })
    if (row.step ~= nil) ~= (columns.ticks ~= nil) then
        error("either every row has a step, or none", 0)
    elseif row.step then
        table.insert(columns.ticks, row.step)
    end
    for _, key in ipairs { "states", "choices", row.progress and "progress" } do
        if #arguments.list(row[key], "a row's " .. key) ~= agents then
            error(("a row's %s must be for %d agents, not %d"):format(key, agents, #row[key]), 0)
        end
    end
    for agent, state in ipairs(row.states) do
        local choice, progress = row.choices[agent], row.progress and row.progress[agent] or 0
        if not is_timed and (not choice or progress ~= 0) then
            error("an agent can wait or be under way only in an instance with a reward", 0)
        end
        table.insert(columns.states, state)
        table.insert(columns.choices, choice and position_of(model, state, choice) or WAIT)
        table.insert(columns.progress, progress)
    end
end

local function lay_out_table(instance, model, rows)
    local columns = { rows = #arguments.list(rows, "rows"), teams = {}, states = {}, choices = {},
        progress = {}, ticks = type(rows[1]) == "table" and rows[1].step ~= nil and {} or nil }
    for agent = 1, instance:agents() do
        columns.teams[agent] = instance:team(agent) - 1
    end
    for _, row in ipairs(rows) do
        add_row(columns, model, row, instance:reward() ~= nil)
    end
    return columns
end

---@param instance mssp.Instance
---@param spec mssp.StrategySpec
---@return mssp.Strategy
function build.strategy(instance, spec)
    arguments.object(instance, "mssp.Instance")
    spec = arguments.check(spec, { "plans", "rows" })
    local model <close> = instance:model()
    local distinct, assigned, has_departures = lay_out_all(model, spec.plans)
    if #assigned ~= instance:agents() then
        error(("expected %d plans, not %d"):format(instance:agents(), #assigned), 0)
    end
    local columns = spec.rows and lay_out_table(instance, model, spec.rows)
    local needs_clock = has_departures or columns and columns.rows > 0
    return core.profile(model, distinct, assigned, needs_clock and instance or nil, columns)
end

return build
