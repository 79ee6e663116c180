local common = require "mssp.cli.common"
local mssp = require "mssp"

---@type mssp.Command
local city = { summary = "A grid with congested crossings, to be crossed from west to east." }

function city.configure(parser)
    local function add(flag, name, help)
        return parser:option(flag, help):argname(name):convert(common.number(flag))
    end
    add("--length", "L", "The crossings from west to east."):count(1)
    add("--width", "W", "The crossings from south to north (default: 5).")
    add("--congestion", "P", "The chance that a crossing is congested (default: 0.2).")
    add("--seed", "N", "The same seed gives the same city (default: 1).")
end

function city.run(args)
    return mssp.generate.city {
        length = args.length, width = args.width, congestion = args.congestion, seed = args.seed,
    }
end

return city
