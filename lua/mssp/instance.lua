--- Turns what a user says about agents into an instance. Never guesses: where there is no single
--- reading, the message lists what there is to choose from.
local arguments = require "mssp.arguments"
local core = require "mssp.core"

local instance = {}

---@class mssp.Instance
---@field model fun(self): mssp.Model
---@field agents fun(self): integer
---@field hash fun(self): string
---@field start fun(self, agent: integer): integer
---@field targets fun(self, agent: integer): integer[]
---@field is_target fun(self, agent: integer, state: integer): boolean
---@field team fun(self, agent: integer): integer Agents with equal targets share a team.
---@field close fun(self)

--- A label or an expression, a state, or a list of states.
---@alias mssp.States string|integer|integer[]

---@class mssp.AgentGroup
---@field from? mssp.States One state; by default the one labelled "init".
---@field to? mssp.States By default the label "goal" or "target".
---@field count? integer

---@class mssp.InstanceSpec
---@field agents? integer|mssp.AgentGroup[]
---@field from? mssp.States
---@field to? mssp.States

local LISTED_STATES = 8

local function vocabulary(model)
    local text = ("states 0 to %d"):format(model:states() - 1)
    if #model:labels() > 0 then
        text = text .. "; labels " .. table.concat(model:labels(), ", ")
    else
        text = text .. "; it has no labels"
    end
    if #model:variables() > 0 then
        text = text .. "; variables " .. table.concat(model:variables(), ", ")
    end
    return "The model has " .. text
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
    if next(spec) == nil then
        return self:labelled_groups()
    elseif type(spec.agents) ~= "table" then
        return { { count = spec.agents, from = spec.from, to = spec.to } }
    elseif spec.from ~= nil or spec.to ~= nil then
        error("with a list of agents, `from` and `to` belong in its entries", 0)
    end
    return arguments.list(spec.agents, self.names.agents)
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
    local groups, message = resolver:groups(arguments.check(spec, { "agents", "from", "to" }))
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
    return core.instance(model, resolved)
end

return instance
