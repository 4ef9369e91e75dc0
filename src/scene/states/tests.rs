use super::*;

const PLANE: StateFormat = StateFormat { dimension: 2, state_len: 2, names: &["x", "y"] };
const SE2: StateFormat = StateFormat { dimension: 2, state_len: 3, names: &["x", "y", "theta"] };
const SE3: StateFormat = StateFormat { dimension: 3, state_len: 7, names: &["x", "y", "z", "qx", "qy", "qz", "qw"] };

#[track_caller]
fn values(text: &str, format: StateFormat) -> Vec<f64> {
    parse(text, format).unwrap_or_else(|error| panic!("{text}: {error}")).values
}

#[test]
fn rows_as_people_save_them() {
    for text in [
        "0.5,1\n-2,0.25",
        "x,y\n0.5, 1\n\n-2, 0.25\n\n",
        "Samples for run 3\n\nx\ty\n0.5\t1\n-2\t0.25\n",
        "sep=;\nx1;x2\n0,5;1\n;\n-2;0,25;;\n",
        "  0.5   1 # first\n\u{2212}2 2.5e-1\n",
        "0,5\t1\n-2\t0,25\n",
        "\"0,5\",\"1\"\n\"-2\",\"0,25\"\n",
        "\"0.5\",1,\n-2,0.25,\n",
        "Samples of y against x\n0.5 1\n-2 0.25",
        "# made by hand, in a hurry\neast,north\n0.5,1\n-2,0.25",
        "x,z\n0.5,1\n-2,0.25",
    ] {
        assert_eq!(values(text, PLANE), [0.5, 1.0, -2.0, 0.25], "{text}");
    }
}

#[test]
fn columns_are_found_by_their_names() {
    for text in [
        "Y,X\n1,0.5\n0.25,-2",
        ",x,y\n0,0.5,1\n1,-2,0.25",
        ",0,1\n0,0.5,1\n1,-2,0.25",
        "\tx\ty\n0\t0.5\t1\n1\t-2\t0.25",
        ",Unnamed: 0,east,north\n0,0,0.5,1\n1,1,-2,0.25",
        "\"\",\"y\",\"x\"\n\"1\",1,0.5\n\"2\",0.25,-2",
        "name,y (m),note,x (m)\nfront door,1,\"a, b\",0.5\nback,0.25,,-2",
        "y;x;colour\n1;0,5;#ff0000\n0,25;-2;",
        "y,colour,x\n1,#ff0000,0.5\n0.25,#000,-2",
        "# time y x\n7 1 0.5\n8 0.25 -2 # last",
        "y [m] x [m]\n1 0.5\n0.25 -2",
        "Run 3\ny,x\nm,m\n1,0.5\n,\n0.25,-2,,",
        "%time,field.pose.position.x,field.pose.position.y,field.pose.position.z\n9,0.5,1,0\n9,-2,0.25,0",
        "t,q2,q1,cost\n0,1,0.5,0\n1,0.25,-2,3",
        "vx,vy,pos_y,pos_x\n9,9,1,0.5\n9,9,0.25,-2",
    ] {
        assert_eq!(values(text, PLANE), [0.5, 1.0, -2.0, 0.25], "{text}");
    }
    assert_eq!(values("name,x,y\nfirst,1,2\nsecond,3,4", PLANE), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(
        values("x4,x3,x1,x2\n4,3,1,2", StateFormat { dimension: 4, state_len: 4, names: &[] }),
        [1.0, 2.0, 3.0, 4.0]
    );
}

#[test]
fn a_pose_is_read_in_its_headers_order_and_unit() {
    assert_eq!(values("yaw,x,y\n3,1,2", SE2), [1.0, 2.0, 3.0]);
    assert_eq!(values("x,y,theta_deg\n1,2,180", SE2), [1.0, 2.0, std::f64::consts::PI]);
    for text in [
        "x y z qw qx qy qz\n1 2 3 7 4 5 6",
        "# timestamp tx ty tz qx qy qz qw\n0.1 1 2 3 4 5 6 7",
        "orientation.w,orientation.x,orientation.y,orientation.z,position.x,position.y,position.z\n7,4,5,6,1,2,3",
        "x,y,z,a,b,c,d\n1,2,3,4,5,6,7",
    ] {
        assert_eq!(values(text, SE3), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0], "{text}");
    }
}

#[test]
fn a_doubtful_row_or_header_is_refused_with_its_line() {
    for (text, format, message) in [
        ("O.5,1\n2,3", PLANE, "line 1: `O.5` is not a number"),
        ("1,2\nx,y", PLANE, "line 2: `x` is not a number"),
        ("nan,1", PLANE, "line 1: the row holds NaN"),
        ("1,2\n\n1,2,3", PLANE, "line 3: the row has 3 numbers, but this scene needs 2"),
        ("1,,2", PLANE, "line 1: a cell is empty"),
        ("0.5;1\n1,234;2", PLANE, "line 2: line 1 has a decimal point and line 2 a comma"),
        ("1,2\n#DIV/0!,1", PLANE, "line 2: `#DIV/0!` is not a number"),
        ("about 0.5,1\n2,3", PLANE, "line 1: `about` is not a number"),
        ("x,y\n", PLANE, "there is no state"),
        ("x,y,pos_x\n1,2,3", PLANE, "line 1: column 1 (`x`) and column 3 (`pos_x`) could both be x"),
        ("a,b,c\n1,2,3", PLANE, "line 1: the columns are headed `a`, `b`, `c`, and it is not clear which 2"),
        ("z,x\n1,2", PLANE, "line 1: the columns are headed `z`, `x`, which is neither"),
        ("t,y,x\n0,1,2\n1,2", PLANE, "line 3: the row has 2 columns, but the header on line 1 has 3"),
        ("t,y,x\n0,1,", PLANE, "line 2: a cell is empty"),
        ("name,x,y\n\"front\ndoor\",1,2\nhall,3,4", PLANE, "line 2: a quotation mark is left open"),
        ("name,x,y\nhall,3,4\nTotal,3,4", PLANE, "line 3: this is a row of totals"),
        ("x,y,z\n1,2,3\n1,2,4", PLANE, "line 3: z changes here"),
        (",x,y\n0,1,2", SE2, "line 1: the columns are headed ``, `x`, `y`, and it is not clear which 3"),
        ("x,y,z,w,x,y,z\n1,2,3,4,5,6,7", SE3, "line 1: column 1 (`x`) and column 5 (`x`)"),
        ("x,y,z,w,i,j,k\n1,2,3,4,5,6,7", SE3, "neither every coordinate nor their usual order"),
        ("x,y,z,q0,q1,q2,q3\n1,2,3,4,5,6,7", SE3, "whether w comes first or last"),
    ] {
        let error = parse(text, format).err().unwrap_or_else(|| panic!("{text}")).to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}
