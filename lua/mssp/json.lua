--- Writes JSON whose numbers read back as the same doubles, in any locale.
local text = require "mssp.text"

--- `null` stands for a missing value in a list or an object.
local json = { null = function() end }

local OBJECT = {}

--- Marks a table as an object, even if it is empty.
---@param value table
---@return table
function json.object(value)
    return setmetatable(value, OBJECT)
end

local function encode_number(number)
    return (number ~= number or math.abs(number) == math.huge) and "null" or text.exact(number)
end

local function escape(character)
    local byte = character:byte()
    return byte < 32 and ("\\u%04x"):format(byte) or "\\" .. character
end

local function encode_string(value)
    return '"' .. text.utf8(value):gsub('[\0-\31"\\]', escape) .. '"'
end

local encode

local function encode_table(value, depth)
    local keys, parts = {}, {}
    for key in pairs(value) do
        keys[#keys + 1] = key
    end
    if #keys == #value and (#keys > 0 or depth > 0 and getmetatable(value) ~= OBJECT) then
        for i = 1, #value do
            parts[i] = encode(value[i], depth + 1)
        end
        return "[" .. table.concat(parts, ", ") .. "]"
    end
    for i, key in ipairs(keys) do
        parts[i] = encode_string(tostring(key)) .. ": " .. encode(value[key], depth + 1)
    end
    table.sort(parts)
    return "{" .. table.concat(parts, ", ") .. "}"
end

function encode(value, depth)
    local kind = type(value)
    if depth > 100 then
        error("cannot write JSON: a table is nested too deeply, or contains itself", 0)
    elseif kind == "table" then
        return encode_table(value, depth)
    elseif kind == "string" then
        return encode_string(value)
    elseif kind == "number" then
        return encode_number(value)
    elseif kind == "boolean" then
        return tostring(value)
    end
    return "null"
end

--- Infinite numbers, functions and userdata become null. Keys are sorted. An empty table is a list,
--- except at the top.
---@param value any
---@return string
function json.encode(value)
    return encode(value, 0)
end

return json
