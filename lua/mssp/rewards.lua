--- The reward structures of a model that a script spells out.
local arguments = require "mssp.arguments"
local text = require "mssp.text"

local rewards = {}

--- The structure that `duration` sets.
local TIME = "time"

--- A number, or text such as "1/3".
---@alias mssp.Amount number|string

local function spell(amount)
    if type(amount) ~= "number" and type(amount) ~= "string" then
        error("a reward must be a number or a string, not " .. type(amount), 0)
    end
    return type(amount) == "number" and text.exact(amount) or amount
end

local function by_name(given, what)
    local named = {}
    for name, value in pairs(arguments.table(given or {}, what)) do
        named[type(name) == "string" and name or error(what .. " need names", 0)] = value
    end
    return named
end

--- What a choice or a branch earns in each structure.
local function earned_by(spec)
    local earned = by_name(spec.rewards, "rewards")
    if spec.duration ~= nil and earned[TIME] ~= nil then
        error(('`duration` is the reward "%s", so give only one of them'):format(TIME), 0)
    elseif spec.duration ~= nil then
        earned[TIME] = spec.duration
    end
    return earned
end

--- The builder drops such an edge, and so has no place for its reward.
local function is_impossible(probability)
    return probability ~= nil and tonumber((tostring(probability):gsub("/%d+$", ""))) == 0
end

--- Collects each structure's amounts, since the builder takes them only after all states.
local Collector = {}
Collector.__index = Collector

---@return table collector
function rewards.collector()
    return setmetatable({ transitions = {} }, Collector)
end

function Collector:add(name, amount, state, position, successor, listing)
    self.transitions[name] = self.transitions[name] or {}
    table.insert(self.transitions[name], { spell(amount), state, position, successor, listing })
end

function Collector:add_branches(choice, position, whole)
    local listings = {}
    for _, branch in ipairs(choice.branches or {}) do
        if not is_impossible(branch.probability) then
            local listing = listings[branch.state] or 0
            listings[branch.state] = listing + 1
            for name, amount in pairs(earned_by(branch)) do
                if whole[name] ~= nil then
                    error(('a choice of state %d and its branch both give the reward "%s"')
                        :format(choice.from, name), 0)
                end
                self:add(name, amount, choice.from, position, branch.state, listing)
            end
        end
    end
end

---@param choice mssp.ChoiceSpec
---@param position integer Within its state.
function Collector:add_choice(choice, position)
    if choice.duration == nil and choice.rewards == nil and choice.branches == nil then
        return
    end
    local earned = earned_by(choice)
    for name, amounts in pairs(earned) do
        if type(amounts) ~= "table" then
            self:add(name, amounts, choice.from, position)
        end
        for successor, amount in pairs(type(amounts) == "table" and amounts or {}) do
            if not (type(choice.to) == "table" and is_impossible(choice.to[successor])) then
                self:add(name, amount, choice.from, position, successor)
            end
        end
    end
    self:add_branches(choice, position, earned)
end

local function set_state_rewards(builder, reward, amounts, states)
    if type(amounts) == "table" then
        for state, amount in pairs(amounts) do
            builder:state_reward(reward, spell(amount), state)
        end
        return
    end
    for state = 0, states - 1 do
        local amount = amounts
        if type(amounts) == "function" then
            amount = amounts(state)
        end
        builder:state_reward(reward, spell(amount or 0), state)
    end
end

--- Adds the structures in the order of their names.
---@param builder userdata
---@param state_rewards table?
---@param states integer
function Collector:write(builder, state_rewards, states)
    local of_states, names = by_name(state_rewards, "state_rewards"), {}
    for name in pairs(of_states) do
        self.transitions[name] = self.transitions[name] or {}
    end
    for name in pairs(self.transitions) do
        names[#names + 1] = name
    end
    table.sort(names)
    for _, name in ipairs(names) do
        local reward = builder:reward(name)
        set_state_rewards(builder, reward, of_states[name] or {}, states)
        for _, transition in ipairs(self.transitions[name]) do
            builder:transition_reward(reward, table.unpack(transition, 1, 5))
        end
    end
end

return rewards
