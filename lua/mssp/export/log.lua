--- Reads one agent's curve from what PRISM or Storm printed for the properties of export/curves.lua.
local log = {}

---@class mssp.CheckedCurve
---@field by table<integer, number> The chance of arriving by each tick that was asked about.
---@field horizon? integer The last of those.
---@field is_whole boolean Whether the chance stays the same between them, from tick 0 on.
---@field mean? number The expected time.
---@field ever? number The chance of arriving at all.

--- Storm prints ten digits.
local SUM_TOLERANCE = 1e-6

--- A checker may end the number with a full stop, and go on: "0.625. Exact solution."
local function number_of(word)
    word = word:gsub("%.$", "")
    local numerator, denominator = word:match("^(%d+)/(%d+)$")
    return word:find("^[Ii]nf") and math.huge or tonumber(word)
        or numerator and tonumber(numerator .. ".0") / tonumber(denominator .. ".0")
end

--- The names and results in order, or nil and a message.
local function results_of(text)
    local results, last = {}, nil
    for line in text:gmatch("[^\r\n]+") do
        local name = line:match('^Model checking:? [^"]*"([%w_]+)":')
        local word = line:match("^Result: (%S+)") or line:match("^Result %(for init.-%): (%S+)")
        if line:find("^Error") or line:find("^ERROR") then
            return nil, "the checker failed: " .. line
        elseif name then
            last = { name = name }
            results[#results + 1] = last
        elseif word and last then
            last.value = number_of(word)
        end
    end
    return results
end

local function add_result(curve, name, value)
    local kind, digits = name:match("^(%a+)_(%d+)$")
    local tick = digits and math.tointeger(tonumber(digits))
    if name == "mean" and value >= 0 then
        curve.mean = value
    elseif not (value >= 0 and value <= 1 + SUM_TOLERANCE) then
        return ('the result of "%s" is no chance'):format(name)
    elseif name == "ever" then
        curve.ever = value
    elseif kind == "at" and tick then
        curve.sum = (curve.sum or 0) + value
        curve.by[tick] = curve.sum
    elseif kind == "by" and tick then
        curve.bounded = (curve.bounded or 0) + 1
        curve.by[tick], curve.horizon = value, math.max(curve.horizon or 0, tick)
    else
        return ('the property "%s" is not one that `mssp export --curves` writes'):format(name)
    end
end

---@param text string
---@return mssp.CheckedCurve?
---@return string? message
function log.curve(text)
    local results, message = results_of(text)
    if not (results and results[1]) then
        return nil, message or "expected what PRISM or Storm prints, with named properties"
    end
    local curve = { by = {} }
    for _, result in ipairs(results) do
        message = result.value and add_result(curve, result.name, result.value)
        if message or not result.value then
            return nil, message or ('the property "%s" has no result'):format(result.name)
        end
    end
    if not (curve.horizon or curve.ever) then
        return nil, "it ends before the last property"
    end
    curve.is_whole = curve.horizon ~= nil and (curve.bounded == curve.horizon + 1
        or math.abs((curve.sum or 0) - curve.by[curve.horizon]) <= SUM_TOLERANCE)
    curve.sum, curve.bounded = nil, nil
    return curve
end

return log
