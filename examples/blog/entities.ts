import {
  Column,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryGeneratedColumn,
} from 'typeorm';
import {
  XmlArray,
  XmlAttribute,
  XmlElement,
  XmlIgnore,
  XmlRootElement,
  XmlText,
} from 'xml-responses';

export class Byline {
  @Column('text')
  @XmlText()
  name!: string;

  @Column('text')
  @XmlAttribute()
  role!: string;
}

@Entity()
export class Cover {
  @PrimaryGeneratedColumn()
  @XmlIgnore()
  id!: number;

  @Column('text')
  @XmlAttribute('src')
  url!: string;
}

@Entity()
@XmlRootElement('post', { xmlns: { dc: 'http://purl.org/dc/elements/1.1/' } })
export class Post {
  @PrimaryGeneratedColumn()
  @XmlAttribute()
  id!: number;

  @Column('text')
  title!: string;

  @Column('text')
  @XmlElement('body', { cdata: true })
  html!: string;

  @Column(() => Byline)
  @XmlElement('dc:creator')
  byline!: Byline;

  @OneToOne(() => Cover, { cascade: true })
  @JoinColumn()
  cover!: Cover;

  @OneToMany(() => Comment, (comment) => comment.post, { cascade: true })
  @XmlArray({ item: 'comment' })
  comments!: Comment[];
}

@Entity()
export class Comment {
  @PrimaryGeneratedColumn()
  @XmlAttribute()
  id!: number;

  @Column('text')
  @XmlText()
  text!: string;

  @ManyToOne(() => Post, (post) => post.comments)
  post?: Post;
}
