--- Models and profiles that a script spells out. Whatever is wrong with one raises.
local arguments = require "mssp.arguments"
local core = require "mssp.core"

local build = {}

---@class mssp.ChoiceSpec
---@field from integer
---@field action? string
---@field to integer|table<integer, number|string> A state, or states' probabilities such as "1/3".

---@class mssp.ModelSpec
---@field choices mssp.ChoiceSpec[] In any order of states.
---@field states? integer By default one more than the highest state in a choice.
---@field labels? table<string, integer|integer[]|fun(state: integer): boolean>
---@field variables? table<string, fun(state: integer): integer|boolean>

local function sorted_pairs(map, what)
    local names = {}
    for name in pairs(arguments.table(map or {}, what)) do
        names[#names + 1] = type(name) == "string" and name or error(what .. " need names", 0)
    end
    table.sort(names)
    local i = 0
    return function()
        i = i + 1
        return names[i], names[i] and map[names[i]]
    end
end

local function check_state(state)
    return type(state) == "number" and math.tointeger(state)
        or error(("a state must be a whole number, not %s"):format(state), 0)
end

--- Returns the number of states that the choices mention.
local function add_choices(builder, choices)
    local order, highest = {}, -1
    for i, choice in ipairs(arguments.list(choices, "choices")) do
        arguments.check(choice, { "from", "action", "to" })
        order[i], highest = i, math.max(highest, check_state(choice.from))
    end
    table.sort(order, function(a, b)
        return choices[a].from < choices[b].from or choices[a].from == choices[b].from and a < b
    end)
    for _, i in ipairs(order) do
        local choice = choices[i]
        local edges = type(choice.to) == "table" and choice.to or { [check_state(choice.to)] = 1 }
        builder:choice(choice.from, choice.action or "", edges)
        for successor in pairs(edges) do
            highest = math.max(highest, successor)
        end
    end
    return highest + 1
end

local function labelled_states(holds, states)
    if type(holds) ~= "function" then
        return type(holds) == "table" and arguments.list(holds, "a label") or { check_state(holds) }
    end
    local found = {}
    for state = 0, states - 1 do
        found[#found + 1] = holds(state) and state or nil
    end
    return found
end

local function add_variable(builder, name, value_in, states)
    if type(value_in) ~= "function" then
        error(("the variable %s must be a function of the state"):format(name), 0)
    end
    local values, kind = {}, nil
    for state = 0, states - 1 do
        local value = value_in(state)
        kind = kind or type(value)
        if type(value) ~= kind or (kind ~= "number" and kind ~= "boolean") then
            error(("the variable %s must be an integer in every state, or a Boolean in every "
                .. "state, but is %s in state %d"):format(name, value, state), 0)
        end
        values[state + 1] = value == true and 1 or value or 0
    end
    builder:variable(name, kind == "boolean", values)
end

---@param spec mssp.ModelSpec
---@return mssp.Model
function build.model(spec)
    spec = arguments.check(spec, { "choices", "states", "labels", "variables" })
    local builder <close> = core.builder()
    local mentioned = add_choices(builder, spec.choices)
    local states = spec.states or mentioned
    builder:end_states(states)
    for name, holds in sorted_pairs(spec.labels, "labels") do
        builder:label(name, labelled_states(holds, states))
    end
    for name, value_in in sorted_pairs(spec.variables, "variables") do
        add_variable(builder, name, value_in, states)
    end
    return (builder:finish())
end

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

---@param model mssp.Model
---@param plans mssp.PlanSpec[] One for each agent. Agents that get the same table share the plan.
---@return mssp.Strategy
function build.profile(model, plans)
    arguments.object(model, "mssp.Model")
    local distinct, numbers, assigned = {}, {}, {}
    for agent, plan in ipairs(arguments.list(plans, "plans")) do
        if not numbers[plan] then
            numbers[plan], distinct[#distinct + 1] = #distinct, lay_out(model, plan)
        end
        assigned[agent] = numbers[plan]
    end
    return core.profile(model, distinct, assigned)
end

return build
