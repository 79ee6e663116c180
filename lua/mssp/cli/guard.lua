--- Keeps a command's output from replacing its input, or from passing for what it is not.
local common = require "mssp.cli.common"
local core = require "mssp.core"
local mssp = require "mssp"
local text = require "mssp.text"

local guard = {}

local PACKINGS = { gz = true, xz = true, bz2 = true, zst = true }
local SIDE_FILES = { ".lab", ".sta", ".srew", ".trew", ".LAB", ".STA", ".SREW", ".TREW" }

local FOREIGN_FORMATS = " png jpg jpeg gif bmp tif tiff webp avif heic eps ps emf wmf svgz tex "
    .. "tikz pgf dot gv tsv geojson gpx kml kmz shp gpkg osm xlsx docx pptx "

--- Whether an extension promises a format that is neither a strategy, a page nor one of our figures.
---@param extension string
---@return boolean
function guard.is_foreign_format(extension)
    return FOREIGN_FORMATS:find((" %s "):format(extension), 1, true) ~= nil
end

local function stem_of(model)
    local plain = PACKINGS[text.extension(model)] and model:gsub("%.%w+$", "") or model
    return (plain:gsub("%.[Tt][Rr][Aa]$", ""))
end

local function inputs_of(args)
    local inputs = { args.model or "", args.labels or "", args.properties or "" }
    for _, extension in ipairs(args.model and SIDE_FILES or {}) do
        inputs[#inputs + 1] = stem_of(args.model) .. extension
    end
    return inputs
end

local function refuse(input)
    common.usage_error(("--output would replace %s; choose another name"):format(input))
end

--- Ends the command if writing `output` would destroy the model, the store or `other`.
---@param args table
---@param output string
---@param other? string
function guard.file(args, output, other)
    local store = args.store or mssp.default_store or "" -- false once --no-store has been applied
    if output == store then -- it may not exist yet
        refuse(store)
    end
    for _, input in ipairs { store, other or "", table.unpack(inputs_of(args)) } do
        if core.same_file(output, input) then
            refuse(input)
        end
    end
end

--- The same for the files that are written beside a .tra file. One in lower case would also hide
--- the model's own in upper case.
---@param args table
---@param stem string
function guard.family(args, stem)
    for _, extension in ipairs(SIDE_FILES) do
        guard.file(args, stem .. extension)
    end
end

return guard
