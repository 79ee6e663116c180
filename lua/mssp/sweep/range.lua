--- Lists of values and ranges as PRISM spells them: "1:4", "0.1:0.2:0.9" and "1,2,5". Steps are
--- taken in whole multiples of a common denominator, so 0.1:0.1:0.3 ends at exactly 0.3.
local copy = require("mssp.arguments").copy
local text = require "mssp.text"

local range = { MOST_VALUES = 10000 }

local LARGEST_NUMERATOR = 1e15 -- a double keeps every decimal of 15 digits
local LARGEST_DENOMINATOR = 1e18

---@alias mssp.Ratio {numerator: integer, denominator: integer}

local function refuse(reason, ...)
    error(reason:format(...), 0)
end

local function gcd(a, b)
    return b == 0 and math.abs(a) or gcd(b, a % b)
end

local function product(a, b, limit)
    if b > limit or math.abs(a * 1.0 * b) > limit then
        refuse("a number in it has too many digits")
    end
    return math.tointeger(a) * math.tointeger(b)
end

---@return mssp.Ratio?
local function parse_decimal(word)
    local mantissa, exponent = word:match("^(.-)[eE]([+-]?%d+)$")
    local sign, whole, places = (mantissa or word):match("^([+-]?)(%d*)%.?(%d*)$")
    if not sign or whole .. places == "" then
        return nil
    end
    local shift = tonumber(exponent or "0") - #places
    return {
        numerator = product(tonumber(sign .. whole .. places), 10 ^ math.max(shift, 0),
            LARGEST_NUMERATOR),
        denominator = product(1, 10 ^ math.max(-shift, 0), LARGEST_DENOMINATOR),
    }
end

---@return mssp.Ratio
local function parse_number(word)
    local above, below = word:match("^(.-)/(.*)$")
    above, below = parse_decimal(above or word), parse_decimal(below or "1")
    if not (above and below and below.numerator > 0) then
        refuse("'%s' is no number, and a range is FIRST:LAST or FIRST:STEP:LAST", word)
    end
    return { numerator = product(above.numerator, below.denominator, LARGEST_NUMERATOR),
        denominator = product(above.denominator, below.numerator, LARGEST_DENOMINATOR) }
end

--- The numbers' least common denominator, and their numerators over it.
local function over_one_denominator(words)
    local numbers, numerators, common = {}, {}, 1
    for i, word in ipairs(words) do
        numbers[i] = parse_number(word)
        local own = numbers[i].denominator
        common = product(common // gcd(common, own), own, LARGEST_DENOMINATOR)
    end
    for i, number in ipairs(numbers) do
        numerators[i] = product(number.numerator, common // number.denominator, LARGEST_NUMERATOR)
    end
    return common, table.unpack(numerators)
end

local function spell(numerator, denominator, as_fraction)
    local factor = gcd(numerator, denominator)
    if factor == denominator then
        return text.exact(numerator // denominator)
    end
    return as_fraction and ("%d/%d"):format(numerator // factor, denominator // factor)
        or text.exact(numerator / denominator)
end

local function split(words, separator)
    local parts = {}
    for part in (words .. separator):gmatch("(.-)" .. separator) do
        parts[#parts + 1] = part:match("^%s*(.-)%s*$")
    end
    return parts
end

local function steps_of(item)
    local words = split(item, ":")
    if #words > 3 or item:find("^:") or item:find(":%s*:") or item:find(":$") then
        refuse("a range is FIRST:LAST or FIRST:STEP:LAST")
    elseif #words == 2 then
        table.insert(words, 2, "1")
    end
    local denominator, first, step, last = over_one_denominator(words)
    if step <= 0 then
        refuse("the step of a range must be above 0, not %s", words[2])
    elseif last < first then
        refuse("the range is empty, since its first value %s is above its last, %s", words[1],
            words[3])
    elseif first < last and step > last - first then
        refuse("a step of %s is longer than the way from %s to %s; a range is FIRST:STEP:LAST",
            words[2], words[1], words[3])
    elseif (last - first) // step >= range.MOST_VALUES then
        refuse("the range has %d values, and the most is %d", (last - first) // step + 1,
            range.MOST_VALUES)
    end
    local values = {}
    for numerator = first, last, step do
        values[#values + 1] = spell(numerator, denominator, item:find("/") ~= nil)
    end
    return values
end

--- Whether the text is a range or a list rather than one value.
---@param spelled any
---@return boolean
function range.is_range(spelled)
    return type(spelled) == "string" and spelled:find("[:,]") ~= nil
end

--- A value as queries should see it: a number or a Boolean if it spells one.
---@param word string
---@return number|boolean|string
function range.value_of(word)
    if word == "true" or word == "false" then
        return word == "true"
    end
    local above, below = word:match("^(.-)/(.*)$")
    local number, divisor = tonumber(above or word), tonumber(below or "1")
    number = number and divisor and (below and number / divisor or number)
    return number and math.abs(number) < math.huge and (math.tointeger(number) or number) or word
end

--- Each value once, in the order given. Raises the reason if the text is malformed.
---@param spelled string
---@return string[]
function range.values(spelled)
    local values, seen = {}, {}
    for _, item in ipairs(split(spelled, ",")) do
        if item == "" then
            refuse("a value is missing")
        end
        for _, word in ipairs(item:find(":") and steps_of(item) or { item }) do
            local value = range.value_of(word)
            values[#values + 1], seen[value] = not seen[value] and word or nil, true
        end
    end
    return values
end

--- Every way of giving each key one value of its list. The last key changes fastest.
---@param keys any[]
---@param lists any[][] One for each key.
---@return table[]
function range.combinations(keys, lists)
    local points = { {} }
    for i, key in ipairs(keys) do
        local wider = {}
        for _, point in ipairs(points) do
            for _, value in ipairs(lists[i]) do
                wider[#wider + 1] = copy(point)
                wider[#wider][key] = value
            end
        end
        points = wider
    end
    return points
end

return range
