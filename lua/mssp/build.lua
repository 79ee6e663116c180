--- Models that a script spells out. Whatever is wrong with one raises.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local rewards = require "mssp.rewards"

local build = {}

---@class mssp.ChoiceSpec
---@field from integer
---@field action? string
---@field to? integer|table<integer, number|string> A state, or states' probabilities such as "1/3".
---@field branches? mssp.BranchSpec[] Instead of `to`, where a successor has several durations.
---@field duration? mssp.Amount|table<integer, mssp.Amount> The reward "time", or each successor's.
---@field rewards? table<string, mssp.Amount|table<integer, mssp.Amount>> The same for any name.

---@class mssp.BranchSpec
---@field state integer
---@field probability number|string
---@field duration? mssp.Amount
---@field rewards? table<string, mssp.Amount>

--- For all states, for some, or as a function of the state.
---@alias mssp.StateRewards mssp.Amount|table<integer, mssp.Amount>|fun(state: integer): mssp.Amount?

---@class mssp.ModelSpec
---@field choices mssp.ChoiceSpec[] In any order of states.
---@field states? integer By default one more than the highest state in a choice.
---@field labels? table<string, integer|integer[]|fun(state: integer): boolean>
---@field variables? table<string, fun(state: integer): integer|boolean>
---@field state_rewards? table<string, mssp.StateRewards> They add to the durations of its choices.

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

--- Successors and their probabilities, in turn.
local function edges_of(choice)
    local edges = {}
    if choice.branches == nil then
        for successor, probability in pairs(type(choice.to) == "table" and choice.to
            or { [check_state(choice.to)] = 1 }) do
            edges[#edges + 1], edges[#edges + 2] = successor, probability
        end
    elseif choice.to ~= nil then
        error("a choice has either `to` or `branches`", 0)
    end
    for _, branch in ipairs(arguments.list(choice.branches or {}, "branches")) do
        arguments.check(branch, { "state", "probability", "duration", "rewards" })
        edges[#edges + 1], edges[#edges + 2] = check_state(branch.state),
            branch.probability or error("a branch needs a probability", 0)
    end
    return edges
end

--- Returns the number of states that the choices mention.
local function add_choices(builder, choices, collector)
    local order, highest = {}, -1
    for i, choice in ipairs(arguments.list(choices, "choices")) do
        arguments.check(choice, { "from", "action", "to", "branches", "duration", "rewards" })
        order[i], highest = i, math.max(highest, check_state(choice.from))
    end
    table.sort(order, function(a, b)
        return choices[a].from < choices[b].from or choices[a].from == choices[b].from and a < b
    end)
    local state, position
    for _, i in ipairs(order) do
        local choice, edges = choices[i], edges_of(choices[i])
        state, position = choice.from, choice.from == state and position + 1 or 0
        builder:choice(choice.from, choice.action or "", edges)
        collector:add_choice(choice, position)
        for edge = 1, #edges, 2 do
            highest = math.max(highest, edges[edge])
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
    spec = arguments.check(spec, { "choices", "states", "labels", "variables", "state_rewards" })
    local builder <close> = core.builder()
    local collector = rewards.collector()
    local mentioned = add_choices(builder, spec.choices, collector)
    local states = spec.states or mentioned
    builder:end_states(states)
    for name, holds in sorted_pairs(spec.labels, "labels") do
        builder:label(name, labelled_states(holds, states))
    end
    for name, value_in in sorted_pairs(spec.variables, "variables") do
        add_variable(builder, name, value_in, states)
    end
    collector:write(builder, spec.state_rewards, states)
    return (builder:finish())
end

return build
