--- An axis's range and marks.
local text = require "mssp.text"

local axis = {}

---@class mssp.Axis
---@field marks {value: number, label: string}[]
---@field share fun(value: number): number How far along the axis a value is, from 0 to 1.

--- Values that differ by less than this share of themselves are drawn as equal.
local LEAST_SPREAD = 1e-3

local function extremes(values)
    local low, high = math.huge, -math.huge
    for _, value in ipairs(values) do
        low, high = math.min(low, value), math.max(high, value)
    end
    return low + 0.0, high + 0.0
end

local function round_step(rough)
    local power = 10 ^ math.floor(math.log(rough, 10))
    rough = rough * (1 - 1e-9)
    return power * (rough <= power and 1 or rough <= 2 * power and 2 or rough <= 5 * power and 5
        or 10)
end

local function mark(value)
    return { value = value, label = text.number(value + 0.0, 7) }
end

local function between(low, high, marks, scale)
    scale = scale or function(value)
        return value
    end
    return { marks = marks, share = function(value)
        return (scale(value) - scale(low)) / (scale(high) - scale(low))
    end }
end

local function multiples(step, first, last)
    local marks = {}
    for count = first, last do
        marks[#marks + 1] = mark(count * step)
    end
    return marks
end

--- From a mark below the values to one above them.
---@param values number[]
---@param most integer About how many marks there is room for.
---@param is_whole? boolean Whether the marks must be whole numbers.
---@return mssp.Axis
function axis.rounded(values, most, is_whole)
    local low, high = extremes(values)
    local spread = math.max(high - low, LEAST_SPREAD * math.abs(high))
    local step = math.max(round_step((spread > 0 and spread or 1) / most), is_whole and 1 or 0)
    local first = math.floor(low / step + 1e-6)
    local last = math.max(math.ceil(high / step - 1e-6), first + 1)
    return between(first * step, last * step, multiples(step, first, last))
end

--- From the least value to the greatest. Whole numbers get no marks between them.
---@param values number[]
---@param most integer
---@return mssp.Axis
function axis.tight(values, most)
    local low, high = extremes(values)
    high = high > low and high or low + math.max(1, math.abs(low))
    local step, is_whole = round_step((high - low) / most), true
    for _, value in ipairs(values) do
        is_whole = is_whole and value % 1 == 0
    end
    step = is_whole and math.max(step, 1) or step
    return between(low, high,
        multiples(step, math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6)))
end

--- From a power of ten to another.
---@param values number[] Positive.
---@param most integer
---@return mssp.Axis
function axis.logarithmic(values, most)
    local low, high = extremes(values)
    local first = math.floor(math.log(low, 10))
    local last, marks = math.max(math.ceil(math.log(high, 10)), first + 1), {}
    for power = first, last, (last - first - 1) // most + 1 do
        marks[#marks + 1] = mark(10.0 ^ power)
    end
    return between(10.0 ^ first, 10.0 ^ last, marks, math.log)
end

--- For the values of a parameter: a few are the marks themselves, and ones that grow by factors are
--- spaced by their logarithms.
---@param values number[] Distinct and ascending; two at least.
---@param most integer
---@return mssp.Axis
function axis.parameter(values, most)
    local low, high, marks = values[1], values[#values], {}
    local by_factors = low > 0 and #values > 2 and high >= 30 * low
        and values[(#values + 1) // 2] <= high / 5
    if #values > most + 1 then
        return (by_factors and axis.logarithmic or axis.tight)(values, most)
    end
    for i, value in ipairs(values) do
        marks[i] = mark(value)
    end
    return between(low + 0.0, high + 0.0, marks, by_factors and math.log or nil)
end

--- The values 1, 2, ... stand for the names.
---@param names string[]
---@return mssp.Axis
function axis.named(names)
    local marks = {}
    for i, name in ipairs(names) do
        marks[i] = { value = i, label = name }
    end
    return between(0.6, #names + 0.4, marks)
end

return axis
