local generator = require "mssp.cli.generator"
local mssp = require "mssp"

---@type mssp.Command
local city = { summary = "A grid with congested crossings, to be crossed from west to east." }

function city.configure(parser)
    local add = generator.add_number
    add(parser, "--length", "L", "The crossings from west to east."):count(1)
    add(parser, "--width", "W", "The crossings from south to north (default: 5).")
    add(parser, "--congestion", "P", "The chance that a crossing is congested (default: 0.2).")
    add(parser, "--seed", "N", "The same seed gives the same city (default: 1).")
    generator.add_model_flags(parser)
end

function city.run(args)
    return generator.write_model(args, mssp.generate.city, {
        length = args.length, width = args.width, congestion = args.congestion, seed = args.seed,
    })
end

return city
