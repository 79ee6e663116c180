--- Turns what a user says about agents into an instance. Never guesses: where there is no single
--- reading, the message lists what there is to choose from.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local question = require "mssp.question"
local text = require "mssp.text"

local instance = {}

---@class mssp.Instance
---@field model fun(self): mssp.Model
---@field agents fun(self): integer
---@field hash fun(self): string
---@field start fun(self, agent: integer): integer
---@field targets fun(self, agent: integer): integer[]
---@field is_target fun(self, agent: integer, state: integer): boolean
---@field team fun(self, agent: integer): integer Agents with equal targets share a team.
---@field reward fun(self): integer? The number of the reward structure that is its clock.
---@field clock fun(self): mssp.Clock? Nil if it counts steps.
---@field tick fun(self): number In the reward's unit; 1 if it counts steps.
---@field resolution fun(self): string? The tick as a fraction, if it was given.
---@field is_rounded fun(self): boolean Whether some duration is no multiple of the tick.
---@field question fun(self): mssp.Question
---@field close fun(self)
local Instance = core.Instance

--- What the ticks of an instance or a strategy stand for.
---@class mssp.Clock
---@field reward string Its name, or its number if the name does not single it out.
---@field tick string In the reward's unit, as "n/d" or "n".
---@field durations string Their hash.

--- What a text calls the unit of values: "steps", or the reward's name, or "units of reward 2".
---@return string
function Instance:unit()
    arguments.object(self, "mssp.Instance")
    return text.unit((self:clock() or {}).reward)
end

--- A label or an expression, a state, or a list of states.
---@alias mssp.States string|integer|integer[]

---@class mssp.AgentGroup
---@field from? mssp.States One state; by default the one labelled "init".
---@field to? mssp.States By default the label "goal" or "target".
---@field count? integer

--- With both `deadline` and `confidence`, there are as many agents as that takes.
---@class mssp.InstanceSpec: mssp.QuestionSpec
---@field agents? integer|mssp.AgentGroup[]
---@field from? mssp.States
---@field to? mssp.States
---@field reward? mssp.Reward What gives the moves their durations; by default each takes a step.
---@field resolution? number|string The tick, such as 0.5 or "1/3", to which durations are rounded.

local LISTED_STATES = 8

local function vocabulary(model)
    local listed = ("states 0 to %d"):format(model:states() - 1)
    if #model:labels() > 0 then
        listed = listed .. "; labels " .. table.concat(model:labels(), ", ")
    else
        listed = listed .. "; it has no labels"
    end
    if #model:variables() > 0 then
        listed = listed .. "; variables " .. table.concat(model:variables(), ", ")
    end
    return "The model has " .. listed
end

local Resolver = {}
Resolver.__index = Resolver

function Resolver:select(states, role)
    if type(states) == "table" then
        return arguments.list(states, self.names[role])
    elseif type(states) == "number" then
        return { states }
    elseif not self.selected[states] then
        local selected, message = self.model:select(states)
        if not selected then
            return nil, ("%s: %s"):format(self.names[role], message)
        end
        self.selected[states] = selected
    end
    return self.selected[states]
end

function Resolver:start(from)
    if from == nil and not self.has_label.init then
        return nil, ('no state is labelled "init", so give the start with %s. %s'):format(
            self.names.from, vocabulary(self.model))
    end
    local states, message = self:select(from == nil and "init" or from, "from")
    if not states then
        return nil, message
    elseif #states == 1 then
        return states[1]
    end
    local what = type(from) == "table" and "the list" or ('"%s"'):format(from or "init")
    if #states == 0 then
        return nil, ("%s names no state, so give the start with %s. %s"):format(
            what, self.names.from, vocabulary(self.model))
    end
    return nil, ("%s names %d states, but an agent starts in one. Choose with %s among %s"):format(
        what, #states, self.names.from, self.model:describe_states(states, LISTED_STATES))
end

function Resolver:targets(to)
    if to ~= nil then
        return self:select(to, "to")
    end
    local found = {}
    for _, label in ipairs { "goal", "target" } do
        if self.has_label[label] then
            local states, message = self:select(label, "to")
            if not states then
                return nil, message
            end
            found[label] = states
        end
    end
    local goal, target = found.goal, found.target
    if goal and target and table.concat(goal, ",") ~= table.concat(target, ",") then
        return nil, ('the labels "goal" and "target" differ. Choose with %s'):format(self.names.to)
    elseif goal or target then
        return goal or target
    end
    local hint = self.model:label_hint()
    return nil, ('there is no label "goal" or "target", so give the targets with %s. %s.%s'):format(
        self.names.to, vocabulary(self.model), hint and " " .. hint or "")
end

--- The agents that the labels start1, start2, ... define, or else one agent with the defaults.
function Resolver:labelled_groups()
    local groups, used = {}, {}
    while self.has_label["start" .. #groups + 1] do
        local start, goal = "start" .. #groups + 1, "goal" .. #groups + 1
        groups[#groups + 1] = { from = start, to = self.has_label[goal] and goal or nil }
        used[start] = true
    end
    if #groups == 0 then
        return { {} }
    end
    for _, label in ipairs(self.model:labels()) do
        if label:match("^start%d+$") and not used[label] then
            return nil, ('the label "%s" does not continue start1 to start%d. Name the agents '
                .. "with %s"):format(label, #groups, self.names.agents)
        end
    end
    return groups
end

function Resolver:groups(spec)
    if spec.agents == nil and spec.from == nil and spec.to == nil then
        return self:labelled_groups()
    elseif type(spec.agents) ~= "table" then
        return { { count = spec.agents, from = spec.from, to = spec.to } }
    elseif spec.from ~= nil or spec.to ~= nil then
        error("with a list of agents, `from` and `to` belong in its entries", 0)
    end
    return arguments.list(spec.agents, self.names.agents)
end

--- The same agents with a reward as their clock.
---@param placed mssp.Instance
---@param reward mssp.Reward
---@param resolution? number|string
---@return mssp.Instance?
---@return string? message
function instance.with_reward(placed, reward, resolution)
    return core.with_reward(placed, reward,
        type(resolution) == "number" and text.exact(resolution) or resolution)
end

--- Iterates over the first and the last of each run of consecutive agents that share a start and
--- targets, and a plan if a strategy is given. A million like agents are one run.
---@param placed mssp.Instance
---@param strategy? mssp.Strategy
---@return fun(): integer?, integer?
function instance.runs(placed, strategy)
    local last = 0
    return function()
        if last < placed:agents() then
            local first = last + 1
            last = core.last_alike(placed, first, strategy)
            return first, last
        end
    end
end

--- Those runs as groups, with a state as `from` and a list as `to`.
---@param placed mssp.Instance
---@return mssp.AgentGroup[]
function instance.groups(placed)
    local groups = {}
    for first, last in instance.runs(placed) do
        groups[#groups + 1] =
            { count = last - first + 1, from = placed:start(first), to = placed:targets(first) }
    end
    return groups
end

--- The same agents and question, with one step for each move.
---@param timed mssp.Instance
---@return mssp.Instance?
---@return string? message
function instance.in_steps(timed)
    local model <close> = timed:model()
    local spec = question.spec_of(timed:question())
    spec.agents = instance.groups(timed)
    return require("mssp").instance(model, spec)
end

--- A deadline with a confidence is a deadline for as many agents as that takes.
local function ask(placed, spec)
    if spec.deadline == nil or spec.confidence == nil or spec.cap ~= nil or spec.cvar ~= nil then
        return question.apply(placed, spec)
    elseif spec.agents ~= nil then
        error("a deadline with a confidence decides the number of agents, so give no `agents`", 0)
    end
    local sizing = require "mssp.sizing"
    local fewest <close>, message = sizing.fewest(placed,
        { deadline = spec.deadline, avoid = spec.avoid, arrivals = spec.arrivals })
    if not fewest then
        return nil, message
    end
    return sizing.sufficient(fewest, spec.confidence)
end

---@param model mssp.Model
---@param spec mssp.InstanceSpec?
---@param names {from: string, to: string, agents: string} What messages call the spec's keys.
---@return mssp.Instance?
---@return string? message
function instance.new(model, spec, names)
    arguments.object(model, "mssp.Model")
    local resolver = { model = model, names = names, has_label = {}, selected = {} }
    setmetatable(resolver, Resolver)
    for _, label in ipairs(model:labels()) do
        resolver.has_label[label] = true
    end
    spec = arguments.check(spec, { "agents", "from", "to", "reward", "resolution", "deadline",
        "confidence", "cap", "cvar", "arrivals", "avoid" })
    if spec.resolution ~= nil and spec.reward == nil then
        error("a resolution needs a reward, whose durations it rounds", 0)
    end
    local groups, message = resolver:groups(spec)
    if not groups then
        return nil, message
    end
    local resolved = {}
    for i, group in ipairs(groups) do
        arguments.check(group, { "count", "from", "to" })
        local start, start_message = resolver:start(group.from)
        local targets, targets_message = resolver:targets(group.to)
        if not (start and targets) then
            return nil, start_message or targets_message
        end
        resolved[i] = { group.count or 1, start, targets }
    end
    local placed, failure = core.instance(model, resolved)
    if placed and spec.reward ~= nil then
        local untimed <close> = placed
        placed, failure = instance.with_reward(untimed, spec.reward, spec.resolution)
    end
    if placed and question.is_given(spec) then
        local unasked <close> = placed
        placed, failure = ask(unasked, spec)
    end
    if not placed then
        return nil, failure
    end
    return placed
end

return instance
