--- Writes JSON whose numbers read back as the same doubles, in any locale.
local json = {}

local function encode_number(number)
    if math.type(number) == "integer" then
        return ("%d"):format(number)
    elseif number ~= number or math.abs(number) == math.huge then
        return "null"
    end
    local text
    for digits = 15, 17 do
        text = ("%." .. digits .. "g"):format(number)
        if tonumber(text) == number then
            break
        end
    end
    return (text:gsub("[^0-9e+-]+", "."))
end

--- File names need not be UTF-8, but JSON must be.
local function valid_utf8(text)
    local parts, from = {}, 1
    while true do
        local _, bad = utf8.len(text, from)
        parts[#parts + 1] = text:sub(from, bad and bad - 1)
        if not bad then
            return table.concat(parts, "\u{FFFD}")
        end
        from = bad + 1
    end
end

local function escape(character)
    local byte = character:byte()
    return byte < 32 and ("\\u%04x"):format(byte) or "\\" .. character
end

local function encode_string(text)
    return '"' .. valid_utf8(text):gsub('[\0-\31"\\]', escape) .. '"'
end

local encode

local function encode_table(value, depth)
    local keys, parts = {}, {}
    for key in pairs(value) do
        keys[#keys + 1] = key
    end
    if #keys == #value and (depth > 0 or #keys > 0) then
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
