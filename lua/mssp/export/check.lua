--- The command that has PRISM or Storm compute the least expected steps in an exported model.
local check = {}

local function quote(word)
    return word:find("^[%w_./,:+-]+$") and word or "'" .. word:gsub("'", [['\'']]) .. "'"
end

local function as_path(path)
    return quote(path:find("^%-") and "./" .. path or path)
end

---@class mssp.Exported
---@field path string The .drn file, or the stem of PRISM's files.
---@field is_chain boolean
---@field is_exact boolean
---@field label string Where to arrive.
---@field expression? string The same states by their variables.

local function property(exported, target)
    return quote(("R%s=? [ F %s ]"):format(exported.is_chain and "" or "min", target))
end

---@param exported mssp.Exported
---@return string
function check.storm(exported)
    return ("storm --explicit-drn %s --prop %s %s"):format(as_path(exported.path),
        property(exported, '"' .. exported.label .. '"'),
        exported.is_exact and "--exact" or "--sound --precision 1e-9")
end

--- PRISM reads fractions only with its exact engine, which knows no labels. Its interval iteration
--- refuses an MDP in which a strategy can avoid the target.
---@param exported mssp.Exported
---@return string? command None if PRISM cannot check these files.
function check.prism(exported)
    local stem, target = exported.path, '"' .. exported.label .. '"'
    local engine = exported.is_chain and "-ex -intervaliter" or "-ex -politer"
    engine = engine .. " -epsilon 1e-12 -maxiters 1000000000"
    if exported.is_exact then
        engine, target = "-importstates " .. as_path(stem .. ".sta") .. " -exact",
            exported.expression
    end
    return target and ("prism -importtrans %s -importlabels %s -importstaterewards %s %s %s -pf %s")
        :format(as_path(stem .. ".tra"), as_path(stem .. ".lab"), as_path(stem .. ".srew"),
            exported.is_chain and "-dtmc" or "-mdp", engine, property(exported, target))
end

return check
