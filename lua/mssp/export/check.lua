--- The command that has PRISM or Storm compute the best expected time, or chance of arriving, in an
--- exported model.
local check = {}

local function quote(word)
    return word:find("^[%w_./,:+-]+$") and word or "'" .. word:gsub("'", [['\'']]) .. "'"
end

check.quote = quote

local function as_path(path)
    return quote(path:find("^%-") and "./" .. path or path)
end

check.path = as_path

--- A reward structure as the files have it.
---@class mssp.WrittenReward
---@field number integer
---@field count integer Of all structures.
---@field name string
---@field has_transitions boolean
---@field has_fractions boolean
---@field depends_on_outcome boolean

---@class mssp.Exported
---@field path string The .drn file, or the stem of PRISM's files.
---@field is_chain boolean
---@field is_exact boolean
---@field reward? mssp.WrittenReward What counts the time; none if a chance is asked for.
---@field steps? integer That chance is of arriving within so many steps.
---@field label string Where to arrive.
---@field expression? string The same states by their variables.
---@field properties? string A file of properties, to check in place of the one that these describe.

local function property(exported, target, reward)
    if not exported.reward then
        return quote(("P%s=? [ F%s %s ]"):format(exported.is_chain and "" or "max",
            exported.steps and "<=" .. exported.steps or "", target))
    end
    return quote(("R%s%s=? [ F %s ]"):format(reward and '{"' .. reward .. '"}' or "",
        exported.is_chain and "" or "min", target))
end

--- PRISM gets the files of one structure only, so the property need not name it.
local function prism_reward_flags(exported)
    local reward = exported.reward
    if not reward then
        return ""
    end
    local stem = exported.path .. (reward.count > 1 and reward.number or "")
    return " -importstaterewards " .. as_path(stem .. ".srew")
        .. (reward.has_transitions and " -importtransrewards " .. as_path(stem .. ".trew") or "")
end

---@param exported mssp.Exported
---@return string
function check.storm(exported)
    return ("storm --explicit-drn %s --prop %s %s"):format(as_path(exported.path),
        exported.properties and as_path(exported.properties)
        or property(exported, '"' .. exported.label .. '"',
            exported.reward and exported.reward.count > 1 and exported.reward.name),
        exported.is_exact and "--exact" or "--sound --precision 1e-9")
end

--- PRISM reads fractions only with its exact engine, which knows no labels. Its interval iteration
--- refuses an MDP in which a strategy can avoid the target.
---@param exported mssp.Exported
---@return string? command None if PRISM cannot check these files.
function check.prism(exported)
    local stem, target = exported.path, '"' .. exported.label .. '"'
    -- If PRISM's first upper bound is tight, forcing it to fall lets rounding cross the bounds.
    local engine = exported.is_chain and "-ex -intervaliter:nomonotonicabove" or "-ex -politer"
    engine = engine .. " -epsilon 1e-12 -maxiters 1000000000"
    if exported.is_exact then
        engine, target = "-importstates " .. as_path(stem .. ".sta") .. " -exact",
            exported.expression
    end
    return target and ("prism -importtrans %s -importlabels %s%s %s %s %s")
        :format(as_path(stem .. ".tra"), as_path(stem .. ".lab"), prism_reward_flags(exported),
            exported.is_chain and "-dtmc" or "-mdp", engine,
            exported.properties and as_path(exported.properties)
            or "-pf " .. property(exported, target))
end

return check
